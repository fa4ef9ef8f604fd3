#include "sql/host/pending_writes.hpp"

#include "sql/host/errors.hpp"

namespace simfil::sql {
namespace {

/// It changes nothing and gives a row, yet SQLite counts it as a write.
constexpr const char* harmlessWrite = "PRAGMA main.journal_mode";

} // namespace

PendingWrites::PendingWrites(sqlite3* db, std::string_view function)
    : db_(db), caller_(callerOf(db, function)) {
    if (isWriting(db))
        fail<Fault::Usage>(
            "{}() cannot run while another statement writes; call it in a plain SELECT", function);
}

PendingWrites::~PendingWrites() {
    if (savepointCount_ == 0) return;
    const bool hasGivenRow = callersSteps() != stepsAtSavepoint_;
    if (isAbandoned_ || (!hasGivenRow && savepointCount_ == 1)) {
        undo();
        return;
    }
    try {
        if (!hasGivenRow) execute(db_, "ROLLBACK TO simfil_newest");
        keep();
    } catch (const std::exception& error) {
        sqlite3_log(SQLITE_ERROR, "simfil: the statement's writes are undone: %s", error.what());
        undo();
    }
}

sqlite3_stmt* PendingWrites::callerOf(sqlite3* db, std::string_view function) {
    sqlite3_stmt* caller = nullptr;
    for (sqlite3_stmt* statement = sqlite3_next_stmt(db, nullptr); statement != nullptr;
         statement = sqlite3_next_stmt(db, statement)) {
        const char* sql = sqlite3_stmt_busy(statement) != 0 ? sqlite3_sql(statement) : nullptr;
        if (sql == nullptr || asciiLower(sql).find(function) == std::string::npos) continue;
        if (std::exchange(caller, statement) != nullptr)
            fail<Fault::Usage>(
                "another statement with {}() is still running; fetch all its rows first", function);
    }
    if (caller == nullptr)
        fail<Fault::Usage>("{}() cannot be called from a view or a trigger", function);
    return caller;
}

void PendingWrites::begin() {
    // Writes that no row has parted share one fate, and so one savepoint.
    if (savepointCount_ > 0 && callersSteps() == stepsAtSavepoint_) return;
    if (savepointCount_ == 0) ownsTransaction_ = sqlite3_get_autocommit(db_) != 0;
    // A savepoint cannot be opened while a writer runs, so a fresh one takes the old one's place.
    writer_ = Statement(db_, harmlessWrite);
    execute(db_, savepointCount_ == 0 ? "SAVEPOINT simfil_all" : "SAVEPOINT simfil_newest");
    ++savepointCount_;
    stepsAtSavepoint_ = callersSteps();
    writer_->step();
}

/// The commit comes too late to report an error, so a lock or a full disk must show here.
void PendingWrites::end() {
    if (!ownsTransaction_) return;
    if (const int code = sqlite3_db_cacheflush(db_); code != SQLITE_OK)
        throw HostError(code & 0xFF, sqlite3_errstr(code));
}

int PendingWrites::callersSteps() const {
    return sqlite3_stmt_status(caller_, SQLITE_STMTSTATUS_VM_STEP, 0);
}

void PendingWrites::keep() {
    writer_ = Statement(db_, harmlessWrite);
    execute(db_, "RELEASE simfil_all");
}

void PendingWrites::undo() noexcept {
    // SQLite has rolled back by itself if no transaction is open.
    if (sqlite3_get_autocommit(db_) != 0) return;
    try {
        try {
            execute(db_, ownsTransaction_ ? "ROLLBACK" : "ROLLBACK TO simfil_all");
            if (!ownsTransaction_) keep();
        } catch (const HostError&) {
            if (writer_) writer_->step();
        }
    } catch (const std::exception& error) {
        sqlite3_log(SQLITE_NOTICE, "simfil: while rolling back: %s", error.what());
    }
}

} // namespace simfil::sql
