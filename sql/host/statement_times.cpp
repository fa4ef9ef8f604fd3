#include "sql/host/statement_times.hpp"

#include "sql/host/statement.hpp"

#include <algorithm>

namespace simfil::sql {

StatementTimes::Account& StatementTimes::accountOf(sqlite3_stmt* statement, std::uint64_t run) {
    const bool hasBegun = sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_RUN, 1) > 0;
    const auto known = std::ranges::find(accounts_, statement, &Account::statement);
    if (known != accounts_.end() && !hasBegun) return *known;
    return *(known != accounts_.end()
                 ? known
                 : std::ranges::min_element(accounts_, {}, &Account::run)) = {statement, run, {}};
}

StatementTimes::Duration StatementTimes::bill(Duration time) noexcept {
    ++latestRun_;
    Account* running = nullptr;
    // The list starts with the statement that was compiled last, which wins a tie.
    for (sqlite3_stmt* it = sqlite3_next_stmt(db_, nullptr); it != nullptr;
         it = sqlite3_next_stmt(db_, it)) {
        if (sqlite3_stmt_busy(it) == 0 || Statement::isOurs(it)) continue;
        Account& account = accountOf(it, latestRun_);
        if (running == nullptr || account.run > running->run) running = &account;
    }
    return running != nullptr ? running->time += time : Duration();
}

} // namespace simfil::sql
