// The spelling of numbers and strings, which queries and JSON largely share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

namespace simfil {

using Number = std::variant<std::int64_t, double>;

/// Reads a well-formed decimal, correctly rounded; beyond a double's range, infinity or zero.
double parseDouble(std::string_view text);
/// Reads a well-formed decimal or `0x` or `0b` number. An integer past 64 bits becomes a float.
Number parseNumber(std::string_view text);
/// Gives the length of the decimal (`-1`, `.5`, `2.`, `1e+3`) that starts the text, or zero.
std::size_t decimalLength(std::string_view text);

/// Gives the value of the first `count` characters, if all are hexadecimal digits.
std::optional<char32_t> parseHexDigits(std::string_view text, std::size_t count);
/// Takes `uXXXX`, and the second half of a surrogate pair with it, off the front of the text.
std::optional<char32_t> takeUnicodeEscape(std::string_view& text);
/// What `\n`, `\r`, `\t`, `\b` and `\f` stand for; any other character stands for itself.
char escapedCharacter(char letter);

/// The content of a query's string literal, given without its quotes.
std::string unescapeString(std::string_view body);
/// Decodes a bytes literal, which also knows `\xNN`. Gives nothing if a `\x` lacks its digits.
std::optional<std::string> unescapeBytes(std::string_view body);

/// Appends the text in double quotes, in a spelling that is both JSON and a query literal.
void appendQuoted(std::string& out, std::string_view text);
std::string inQuotes(std::string_view text);
void appendHex(std::string& out, std::string_view bytes);

} // namespace simfil
