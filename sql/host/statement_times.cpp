#include "sql/host/statement_times.hpp"

#include "sql/host/statement.hpp"

#include <algorithm>

namespace simfil::sql {

void StatementTimes::updateAccounts() {
    for (Account& account : accounts_) account.isBusy = false;
    // SQLite lists first the statement that was compiled last.
    std::vector<Account> begun;
    for (sqlite3_stmt* it = sqlite3_next_stmt(db_, nullptr); it != nullptr;
         it = sqlite3_next_stmt(db_, it)) {
        if (sqlite3_stmt_busy(it) == 0 || Statement::isOurs(it)) continue;
        const auto known = std::ranges::find(accounts_, it, &Account::statement);
        if (sqlite3_stmt_status(it, SQLITE_STMTSTATUS_RUN, 1) > 0 || known == accounts_.end()) {
            begun.push_back({it});
        } else {
            known->isBusy = true;
        }
    }
    std::erase_if(accounts_, [](const Account& account) { return !account.isBusy; });
    accounts_.insert(accounts_.end(), begun.rbegin(), begun.rend());
}

StatementTimes::Duration StatementTimes::bill(Duration time, bool isStrict) noexcept {
    try {
        updateAccounts();
    } catch (const std::bad_alloc&) {
        accounts_.clear();
    }
    if (accounts_.empty()) return {};
    const auto running = std::ranges::find_if(
        accounts_, [](const Account& it) { return sqlite3_data_count(it.statement) == 0; });
    return (running != accounts_.end() ? *running
            : isStrict                 ? accounts_.front()
                                       : accounts_.back())
               .time += time;
}

} // namespace simfil::sql
