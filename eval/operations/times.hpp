// Gives text as Unix seconds, or null if it is no time.
#pragma once

#include "eval/values/context.hpp"

namespace simfil {

Value readIsoTime(std::string_view text);
/// Reads by a format of strptime, in English and UTC. An unknown directive is an error.
Value readFormattedTime(Context& context, std::string_view text, std::string_view format);

} // namespace simfil
