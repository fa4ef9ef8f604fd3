#include "eval/base/session.hpp"

#include "eval/geometry/geos.hpp"
#include "eval/regex/regex_engine.hpp"

namespace simfil {

Session::Session(std::function<bool()> isInterrupted) : isInterrupted_(std::move(isInterrupted)) {}

Session::~Session() = default;

void Session::checkInterrupt() const {
    if (isInterrupted_ && isInterrupted_()) fail<Fault::Interrupt>("interrupted");
}

GeosContext& Session::geos() {
    if (!geos_) geos_ = std::make_unique<GeosContext>();
    return *geos_;
}

RegexEngine& Session::regexEngine() {
    if (!regexEngine_) regexEngine_ = std::make_unique<RegexEngine>();
    return *regexEngine_;
}

} // namespace simfil
