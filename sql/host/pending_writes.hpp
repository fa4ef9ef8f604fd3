#pragma once

#include "sql/host/statement.hpp"

namespace simfil::sql {

/// What an aggregate writes during a SELECT, held in a savepoint until that statement ends.
///
/// SQLite finishes an aggregate in the same way whether the rows ran out or the statement failed.
/// Only the first leads to a result row, so writes are kept only if a row has followed them.
///
/// Nothing has been written while `savepointCount_` is zero. The first savepoint covers all writes,
/// and a further one is opened for each piece of writing that follows a row.
class PendingWrites {
public:
    /// Throws unless `function` is called by one running statement, and none that writes is
    /// running.
    PendingWrites(sqlite3* db, std::string_view function);
    PendingWrites(const PendingWrites&) = delete;
    PendingWrites& operator=(const PendingWrites&) = delete;
    /// It keeps or undoes the writes, and must run while the calling statement ends.
    ~PendingWrites();

    /// Gives the running statement that calls `function`. Throws unless there is exactly one.
    static sqlite3_stmt* callerOf(sqlite3* db, std::string_view function);

    /// These two enclose each piece of writing.
    void begin();
    void end();

    /// After this, nothing is kept.
    void abandon() { isAbandoned_ = true; }
    [[nodiscard]] bool isAbandoned() const { return isAbandoned_; }

private:
    [[nodiscard]] int callersSteps() const;
    void keep();
    void undo() noexcept;

    sqlite3* db_;
    sqlite3_stmt* caller_;
    /// A statement that counts as writing, and is left running. After an interrupt no new SQL runs,
    /// but stepping this one makes SQLite roll back.
    std::optional<Statement> writer_;
    /// The caller's count of steps at the newest savepoint. SQLite adds to it when it gives a row.
    int stepsAtSavepoint_ = 0;
    int savepointCount_ = 0;
    bool ownsTransaction_ = false;
    bool isAbandoned_ = false;
};

} // namespace simfil::sql
