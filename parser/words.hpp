// Where names and strings end, and how any key is written as a name.
#pragma once

#include <string>
#include <string_view>

namespace simfil::syntax {

/// Gives the length of the letter, digit, underscore or escaped character that starts the text, or
/// zero.
std::size_t nameCharacterLength(std::string_view text);
/// Gives the length of the name that starts the text, or zero. A leading `$` is not part of it.
std::size_t nameLength(std::string_view text);

/// Gives the offset past the closing quote of the string that opens at `quote`, or npos.
std::size_t stringEnd(std::string_view query, std::size_t quote);

bool isKeyword(std::string_view word);
bool isAllCapitals(std::string_view word);

/// Gives the key as it is written after a dot: bare if it can be, otherwise in quotes.
std::string memberAfterDot(std::string_view key);
/// Gives the key as it is written at the start of a path.
std::string memberAtStart(std::string_view key);
/// Adds a step to a path in a query, which may still be empty.
void appendMember(std::string& path, std::string_view key);

} // namespace simfil::syntax
