#pragma once

#include <string_view>

namespace simfil::os {

/// Where the bytes first stand in the text, or npos. It takes linear time whatever they are.
std::size_t findBytes(std::string_view text, std::string_view sought);

} // namespace simfil::os
