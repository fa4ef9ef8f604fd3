#include "eval/base/session.hpp"
#include <utility>

namespace simfil {

Session::Session(std::function<bool()> isInterrupted, StatementBill bill)
    : isInterrupted_(std::move(isInterrupted)), bill_(std::move(bill)) {}

Session::~Session() = default;

namespace {

bool reaches(Session::Clock::duration time, std::int64_t limit) {
    return limit > 0 &&
           std::chrono::duration_cast<std::chrono::milliseconds>(time).count() >= limit;
}

} // namespace

void Session::checkClock() const {
    const Clock::time_point now = Clock::now();
    const Clock::duration passed = now - start_.value_or(now);
    if (reaches(passed, limits_.milliseconds)) {
        fail<Fault::Interrupt, Remedy::RaiseMilliseconds>(
            "one call or row took longer than the limit of {} milliseconds", limits_.milliseconds);
    }
    checkStatementClock(passed);
}

void Session::checkStatementClock(Clock::duration inThisWork) const {
    const std::int64_t limit = limits_.statementMilliseconds;
    if (!bill_ || !reaches(billed_ + inThisWork, limit)) return;
    billed_ = bill_({});
    if (reaches(billed_ + inThisWork, limit)) {
        fail<Fault::Interrupt, Remedy::RaiseStatementMilliseconds>(
            "the statement's calls and rows took longer than the limit of {} milliseconds", limit);
    }
}

void Session::endTimedWork() noexcept {
    const std::optional<Clock::time_point> start = std::exchange(start_, std::nullopt);
    if (!bill_ || !start || limits_.statementMilliseconds == 0) return;
    unbilled_ += Clock::now() - *start;
    if (unbilled_ >= std::chrono::microseconds(250)) billed_ = bill_(std::exchange(unbilled_, {}));
}

void Session::checkInterrupt() const {
    checkTime();
    if (isInterrupted_ && isInterrupted_()) fail<Fault::Interrupt>("interrupted");
}

} // namespace simfil
