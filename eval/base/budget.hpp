#pragma once

#include "eval/base/session.hpp"

#include <algorithm>

namespace simfil {

/// Counts steps against the limit, and looks for an interrupt every so many.
/// A step is one value visited, or other work that takes about as long.
///
/// The steps that are left are `untilCheck_ + reserve_`. Spending takes from `untilCheck_` alone;
/// once that is negative, `check` refills it from `reserve_`, or throws if the sum is negative too.
/// `allowance_` is what the present document was granted.
class Budget {
public:
    explicit Budget(Session& session) : session_(session) { restart(0); }

    void restart(std::size_t documentBytes) {
        spentBefore_ = spent();
        allowance_ = std::min(session_.limits().steps, plenty) +
                     (Limits::stepsPerByte * static_cast<std::int64_t>(documentBytes));
        untilCheck_ = std::min(allowance_, checkInterval);
        reserve_ = allowance_ - untilCheck_;
    }

    /// Grants the steps for a part of the document that was not counted at the start.
    void allowFor(std::size_t bytes) {
        const std::int64_t more = Limits::stepsPerByte * static_cast<std::int64_t>(bytes);
        allowance_ += more;
        reserve_ += more;
    }

    /// Removes the limit, for work that grows with a table and not with a document.
    void lift() { setLeft(plenty); }

    void spend(std::size_t steps) {
        untilCheck_ -= static_cast<std::int64_t>(steps);
        if (untilCheck_ < 0) [[unlikely]]
            check();
    }

    /// Spends where nothing may be thrown; the next `spend` notices.
    void spendLater(std::size_t steps) { untilCheck_ -= static_cast<std::int64_t>(steps); }

    void spendOnBytes(std::size_t bytes) { spend(bytes / bytesPerStep); }

    /// Counts all steps since the budget was made, across restarts.
    [[nodiscard]] std::int64_t spent() const {
        return spentBefore_ + allowance_ - untilCheck_ - reserve_;
    }

    /// Leaves at most that many steps, and returns how many there were.
    std::int64_t narrowTo(std::int64_t steps) {
        const std::int64_t left = untilCheck_ + reserve_;
        setLeft(std::min(left, steps));
        return left;
    }

    /// Work since `narrowTo` counts as spent, but not against the limit.
    void setLeft(std::int64_t steps) {
        spentBefore_ += steps - untilCheck_ - reserve_;
        untilCheck_ = std::min(untilCheck_, steps);
        reserve_ = steps - untilCheck_;
    }

private:
    /// So many steps take about half a millisecond, against the few microseconds that asking SQLite
    /// 3.40 takes.
    static constexpr std::int64_t checkInterval = 65'536;
    static constexpr std::size_t bytesPerStep = 16;
    static constexpr std::int64_t plenty = std::int64_t{1} << 62;

    [[gnu::cold, gnu::noinline]] void check() {
        reserve_ += untilCheck_;
        untilCheck_ = 0;
        if (reserve_ < 0) {
            fail<Fault::Limit, Remedy::RaiseSteps>(
                "the query needs more than the limit of {} steps for this document", allowance_);
        }
        session_.checkInterrupt();
        untilCheck_ = std::min(reserve_, checkInterval);
        reserve_ -= untilCheck_;
    }

    Session& session_;
    std::int64_t spentBefore_ = 0;
    std::int64_t allowance_ = 0;
    std::int64_t untilCheck_ = 0;
    std::int64_t reserve_ = 0;
};

} // namespace simfil
