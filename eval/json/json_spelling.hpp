#pragma once

#include <string_view>

namespace simfil {

/// Gives the length of the RFC 8259 number that starts the text, or zero.
std::size_t jsonNumberLength(std::string_view text);
/// Gives that length too, but also accepts what JSON5 adds: hex, a plus sign, and a dot with digits
/// on one side only.
std::size_t json5NumberLength(std::string_view text);

/// Gives the length of the RFC 8259 escape that starts the text, given without its backslash; or
/// zero.
std::size_t strictEscapeLength(std::string_view text);

/// Takes one JSON5 escape, given without its backslash, off the front of the text and writes what
/// it stands for, in at most four bytes. Gives null if it is no escape.
char* takeJsonEscape(std::string_view& text, char* out);

} // namespace simfil
