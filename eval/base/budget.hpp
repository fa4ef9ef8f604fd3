#pragma once

#include "eval/base/session.hpp"

#include <algorithm>

namespace simfil {

/// Counts steps against the limit, and looks for an interrupt every so many.
/// A step is one value visited, or other work that takes about as long.
class Budget {
public:
    explicit Budget(Session& session) : session_(session) { restart(0); }

    void restart(std::size_t documentBytes) {
        allowance_ = std::min(session_.limits().steps, plenty) +
                     (Limits::stepsPerByte * static_cast<std::int64_t>(documentBytes));
        untilCheck_ = std::min(allowance_, checkInterval);
        reserve_ = allowance_ - untilCheck_;
    }

    void spend(std::size_t steps) {
        untilCheck_ -= static_cast<std::int64_t>(steps);
        if (untilCheck_ < 0) [[unlikely]]
            check();
    }

    void spendOnBytes(std::size_t bytes) { spend(bytes / bytesPerStep); }

private:
    /// About half a millisecond, against the few microseconds that asking SQLite 3.40 takes.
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
    std::int64_t allowance_ = 0;
    std::int64_t untilCheck_ = 0;
    std::int64_t reserve_ = 0;
};

} // namespace simfil
