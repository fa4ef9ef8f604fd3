#pragma once

#include "sql/connection/call_answer.hpp"

#include <deque>

namespace simfil::sql {

/// Lets the threads of simfil_read compute calls such as simfil_value(doc, 'n') where the record is
/// parsed. SQLite does not tell a table of calls inside aggregates, so it learns them by watching
/// the first rows, which the caller reads by itself. Once threads run, it does not change.
class CallsAhead {
public:
    /// Counts a row, and a call that was made on it.
    void noteRow() { ++rowCount_; }
    void noteCall(CallAnswer answer, Query& query);

    /// Gives the work that writes the answers for each row that `choice` gives. That may be null.
    [[nodiscard]] std::unique_ptr<RecordWork> workAfter(std::unique_ptr<RecordWork> choice,
                                                        Session& session) const;

    /// Takes the answer from the output for one row, or gives false if that does not hold it.
    bool give(CallAnswer answer, Query& query, std::string_view output, const Result& result) const;

private:
    /// A call that has been seen, with how often it was made.
    struct Call {
        CallAnswer answer = CallAnswer::Match;
        std::uint64_t identity = 0;
        QueryText query;
        /// What the parameters point into.
        std::deque<std::string> bytes;
        std::size_t uses = 0;
    };
    class Work;

    /// A call that most rows never reach would cost more than it saves.
    [[nodiscard]] bool isCommon(const Call& call) const {
        return call.uses * 2 > rowCount_ && call.uses > 2;
    }

    std::deque<Call> calls_;
    std::size_t rowCount_ = 0;
};

} // namespace simfil::sql
