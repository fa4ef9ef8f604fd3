#pragma once

#include "sql/host/api.hpp"

#include <array>
#include <chrono>

namespace simfil::sql {

/// How long we have worked for each of the host's statements in its present run.
///
/// SQLite does not say which statement calls us, so it is taken to be the busy one that began last.
/// Only its count of runs tells a new run from the last, or a new statement from one that had the
/// same address, so that count is reset here. A trigger counts as a run.
class StatementTimes {
public:
    using Duration = std::chrono::steady_clock::duration;

    explicit StatementTimes(sqlite3* db) : db_(db) {}

    /// Adds the time to the running statement's, and gives the sum.
    Duration bill(Duration time) noexcept;

private:
    /// The time of one statement's latest run.
    struct Account {
        /// It is null in a free account.
        const sqlite3_stmt* statement = nullptr;
        /// A later run has a higher one.
        std::uint64_t run = 0;
        Duration time{};
    };

    Account& accountOf(sqlite3_stmt* statement, std::uint64_t run);

    sqlite3* db_;
    std::array<Account, 16> accounts_;
    std::uint64_t latestRun_ = 0;
};

} // namespace simfil::sql
