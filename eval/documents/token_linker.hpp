#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace simfil {

/// A shorter text must be followed by zeros up to this length.
inline constexpr std::size_t shortestUnpaddedText = 16;

/// Checks that the tokens form one JSON value with well-formed numbers and literals, and turns
/// each opening bracket into the link that TextView describes. A zero or a blank must follow the
/// text, and two tokens that point at it must follow the others.
bool linkTokens(std::string_view text, std::span<std::uint32_t> tokens);

} // namespace simfil
