// What is done with each record on the thread that parsed it.
#pragma once

#include "eval/compiler/compiler.hpp"
#include "eval/files/batch.hpp"
#include "eval/plan/byte_filter.hpp"
#include "eval/vm/machine.hpp"

namespace simfil {

/// A record that is a document, for as long as it is worked on.
struct ParsedRecord {
    Input& document;
    /// Its text lies in the batch.
    const Record& record;
    const ByteFilter& filter;
    /// The text that the filter is asked about, which in a log is the whole line.
    std::string_view unit;

    /// A record that the filter would have spared must raise no error, so that using the filter or
    /// not is all one.
    [[nodiscard]] bool isRuledOut() const { return !filter.letsThrough(unit); }
};

/// What a thread does with each record. Each thread has its own, which shares nothing with the
/// others.
class RecordWork {
public:
    virtual ~RecordWork() = default;

    /// Tells whether the record becomes a row of the batch. It may also add to the batch's output.
    virtual bool take(const ParsedRecord& record, Batch& batch) = 0;
};

/// What a scan is to do with its records, from which each thread makes its own work.
struct RecordTask {
    /// This is called on any thread. Without it, every record is a row.
    std::function<std::unique_ptr<RecordWork>(Session&)> begin = {};
    /// The work has no use for a record that this rules out.
    ByteFilter filter = {};
    /// This tells whether it is given such records all the same, to count them.
    bool seesAll = false;
    /// This tells whether a record that is no document is a row, as it is.
    bool keepsBadRecords = true;
};

/// A query as one thread hands it to another. The parameters' bytes must outlast the reading.
struct QueryText {
    std::string text;
    std::vector<HostValue> parameters;
};

/// A compiled query with a machine that has its parameters.
class BoundQuery {
public:
    BoundQuery(Session& session, const QueryText& query, CompileOptions options = {},
               const Lower& lower = lowerQuery);

    [[nodiscard]] Machine& machine() { return machine_; }
    [[nodiscard]] Context& context() { return machine_.context(); }
    [[nodiscard]] const Program& program() const { return *program_; }

    /// Works as Machine::next does, but an error knows the query's text.
    bool next(Value& value) {
        try {
            return machine_.next(value);
        } catch (const Error& error) {
            throw error.inQuery(program_->source);
        }
    }
    /// Works as Machine::valueOn does, but an error knows the query's text.
    Value valueOn(const Value& subject) {
        context().subject = subject;
        Value result;
        next(result);
        return result;
    }
    bool matches(Input& document);

private:
    std::unique_ptr<const Program> program_;
    Machine machine_;
};

/// It rules out only texts on which the expression that `lower` makes has no true value.
ByteFilter byteFilterFor(Session& session, const QueryText& query, CompileOptions options = {},
                         const Lower& lower = lowerQuery);

/// The task whose rows are the records that match.
RecordTask matchingRecords(QueryText query, ByteFilter filter);

} // namespace simfil
