#include "sql/host/scratch_database.hpp"

#include "sql/host/errors.hpp"

namespace simfil::sql {

ScratchDatabase::ScratchDatabase(sqlite3* host, Session& session) : session_(session) {
    Statement hostStore(host, "PRAGMA temp_store");
    const std::int64_t store = hostStore.step() ? hostStore.integer(0) : 0;
    sqlite3* opened = nullptr;
    const int code =
        sqlite3_open_v2(":memory:", &opened, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr);
    db_.reset(opened);
    if (code != SQLITE_OK) throw HostError(code, sqlite3_errmsg(opened));
    execute(db(), "PRAGMA temp_store = " + std::to_string(store));
    // Nothing is ever committed, so pages go to a file only when the cache is full.
    execute(db(), "BEGIN");
    constexpr int instructionsBetweenLooks = 10'000;
    sqlite3_progress_handler(db(), instructionsBetweenLooks, lookForInterrupt, this);
}

int ScratchDatabase::lookForInterrupt(void* self) noexcept {
    auto& scratch = *static_cast<ScratchDatabase*>(self);
    try {
        scratch.session_.checkInterrupt();
        return 0;
    } catch (...) {
        scratch.interrupt_ = std::current_exception();
        return 1;
    }
}

bool ScratchDatabase::step(Statement& statement) {
    try {
        return statement.step();
    } catch (const HostError&) {
        if (interrupt_) std::rethrow_exception(interrupt_);
        throw;
    }
}

} // namespace simfil::sql
