#pragma once

#include "sql/binding/function.hpp"

namespace simfil::sql {

/// The query in one argument of a call, with the parameters bound. SQLite keeps a constant one's
/// lease until the statement ends, and drops any other after the row.
class KeptQuery {
public:
    KeptQuery(const Call& call, int argument, int firstParameter, Purpose purpose = Purpose::Values)
        : call_(call), argument_(argument), firstParameter_(firstParameter) {
        if (void* kept = sqlite3_get_auxdata(call.context, argument)) [[likely]] {
            query_ = &static_cast<Connection::Lease*>(kept)->query();
            if (std::ssize(call.arguments) > firstParameter) bindAgain();
        } else if (!isNull(call.arguments[static_cast<std::size_t>(argument)])) {
            lease(purpose);
        }
    }
    KeptQuery(const KeptQuery&) = delete;
    KeptQuery& operator=(const KeptQuery&) = delete;
    /// Only now is a new lease handed over, because SQLite may destroy it at once.
    ~KeptQuery() {
        if (newLease_) [[unlikely]]
            handOver();
    }

    /// Gives null if the argument is NULL.
    [[nodiscard]] Query* get() const { return query_; }
    /// Tells whether this call leased it, as the first of its statement does.
    [[nodiscard]] bool isNew() const { return newLease_ != nullptr; }
    [[nodiscard]] SqlArguments parameters() const {
        return call_.arguments.subspan(static_cast<std::size_t>(firstParameter_));
    }

private:
    void lease(Purpose purpose);
    void bindAgain();
    void handOver() noexcept;

    const Call& call_;
    int argument_;
    int firstParameter_;
    Query* query_ = nullptr;
    std::unique_ptr<Connection::Lease> newLease_;
};

} // namespace simfil::sql
