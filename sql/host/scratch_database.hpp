#pragma once

#include "eval/base/session.hpp"
#include "sql/host/statement.hpp"

namespace simfil::sql {

/// A private database, whose TEMP tables hold what is too large for memory. SQLite keeps them where
/// the host keeps its own, and deletes them afterwards. It must outlast its statements.
class ScratchDatabase {
public:
    ScratchDatabase(sqlite3* host, Session& session);
    ScratchDatabase(const ScratchDatabase&) = delete;
    ScratchDatabase& operator=(const ScratchDatabase&) = delete;
    ~ScratchDatabase() = default;

    [[nodiscard]] sqlite3* db() const { return db_.get(); }

    /// Steps one of its statements, which the host's interrupt and the time limit can end.
    bool step(Statement& statement);

private:
    struct Close {
        void operator()(sqlite3* db) const { sqlite3_close(db); }
    };

    static int lookForInterrupt(void* self) noexcept;

    Session& session_;
    std::unique_ptr<sqlite3, Close> db_;
    std::exception_ptr interrupt_;
};

} // namespace simfil::sql
