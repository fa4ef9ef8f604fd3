#pragma once

#include <string>

namespace simfil {

/// Gives a text that starts every string which the well-formed pattern matches as a whole. It may
/// be empty.
std::string literalPrefixOf(std::string_view pattern);

} // namespace simfil
