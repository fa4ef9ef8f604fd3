#pragma once

#include <cstdint>
#include <span>

namespace simfil {

/// Checks that the tokens form one JSON value with well-formed numbers and literals, and turns
/// each opening bracket into the link that TextView describes. The text must be padded with zeros,
/// and two tokens that point at its end must follow the others.
bool linkTokens(const char* text, std::span<std::uint32_t> tokens);

} // namespace simfil
