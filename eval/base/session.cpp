#include "eval/base/session.hpp"

namespace simfil {

Session::Session(std::function<bool()> isInterrupted) : isInterrupted_(std::move(isInterrupted)) {}

Session::~Session() = default;

void Session::checkClock() const {
    const auto passed = std::chrono::duration_cast<std::chrono::milliseconds>(
        Clock::now() - start_.value_or(Clock::now()));
    if (limits_.milliseconds > 0 && passed.count() >= limits_.milliseconds) {
        fail<Fault::Interrupt, Remedy::RaiseMilliseconds>(
            "one call or row took longer than the limit of {} milliseconds", limits_.milliseconds);
    }
}

void Session::checkInterrupt() const {
    checkTime();
    if (isInterrupted_ && isInterrupted_()) fail<Fault::Interrupt>("interrupted");
}

} // namespace simfil
