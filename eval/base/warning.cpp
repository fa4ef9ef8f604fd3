#include "eval/base/warning.hpp"

#include <atomic>

namespace simfil {
namespace {

std::atomic<WarningSink>& warningSink() {
    static std::atomic<WarningSink> sink;
    return sink;
}

} // namespace

void offerWarningSink(WarningSink sink) {
    WarningSink none = nullptr;
    warningSink().compare_exchange_strong(none, sink);
}

void warn(const std::string& message) {
    if (const WarningSink sink = warningSink()) sink(message.c_str());
}

} // namespace simfil
