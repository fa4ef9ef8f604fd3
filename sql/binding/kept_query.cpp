#include "sql/binding/kept_query.hpp"

namespace simfil::sql {

void KeptQuery::lease(Purpose purpose) {
    newLease_ = std::make_unique<Connection::Lease>(
        call_.connection, bytesOf(call_.arguments[static_cast<std::size_t>(argument_)]), purpose);
    query_ = &newLease_->query();
    query_->bind(parameters());
}

void KeptQuery::bindAgain() {
    unsigned unchanged = 0;
    for (int index = 0; index < std::ssize(parameters()); ++index) {
        if (sqlite3_get_auxdata(call_.context, firstParameter_ + index) != nullptr)
            unchanged |= 1U << index;
    }
    query_->rebind(parameters(), unchanged);
}

void KeptQuery::handOver() noexcept {
    // SQLite keeps the mark on a parameter only if that is constant.
    for (int index = 0; index < std::ssize(parameters()); ++index)
        sqlite3_set_auxdata(call_.context, firstParameter_ + index, query_, nullptr);
    sqlite3_set_auxdata(call_.context, argument_, newLease_.release(),
                        [](void* kept) { delete static_cast<Connection::Lease*>(kept); });
}

} // namespace simfil::sql
