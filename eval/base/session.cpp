#include "eval/base/session.hpp"

namespace simfil {

Session::Session(std::function<bool()> isInterrupted) : isInterrupted_(std::move(isInterrupted)) {}

Session::~Session() = default;

void Session::checkInterrupt() const {
    if (isInterrupted_ && isInterrupted_()) fail<Fault::Interrupt>("interrupted");
}

} // namespace simfil
