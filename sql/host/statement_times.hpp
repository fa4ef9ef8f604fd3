#pragma once

#include "sql/host/api.hpp"

#include <chrono>
#include <vector>

namespace simfil::sql {

/// It knows how long we have worked for each of the host's statements in its present run.
///
/// SQLite does not say which statement calls us. One that is busy and holds no row is running, but
/// from 3.41 a statement keeps its last row while it looks for the next. Only the count of runs
/// tells a new run from the last, or a new statement from one that had the same address, so that
/// count is reset here. A trigger counts as a run.
class StatementTimes {
public:
    using Duration = std::chrono::steady_clock::duration;

    explicit StatementTimes(sqlite3* db) : db_(db) {}

    /// Adds the time to the running statement's, and gives the sum. In doubt, a strict bill goes to
    /// the statement that began first, which nothing inside it can start anew; another goes to the
    /// last.
    Duration bill(Duration time, bool isStrict) noexcept;

private:
    struct Account {
        sqlite3_stmt* statement = nullptr;
        Duration time{};
        bool isBusy = true;
    };

    void updateAccounts();

    sqlite3* db_;
    /// There is one for each busy statement of the host's, in the order in which their runs began.
    std::vector<Account> accounts_;
};

} // namespace simfil::sql
