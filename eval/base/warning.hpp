#pragma once

#include <string>

namespace simfil {

/// It may be called on any thread.
using WarningSink = void (*)(const char* message);

/// Sets where the process sends warnings, unless that is set already.
void offerWarningSink(WarningSink sink);

/// Tells of something that makes an answer doubtful, but is no error.
void warn(const std::string& message);

} // namespace simfil
