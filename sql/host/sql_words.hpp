// The one reader of SQL's words, for the arguments of our tables and for stored definitions.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace simfil::sql {

/// Takes white space and comments off the front.
void skipSqlBlanks(std::string_view& text);

/// Takes a name, a number or a string off the front, with its quotes, and the blanks after it. It
/// takes nothing if the text starts with none, or that does not end.
std::string_view takeSqlWord(std::string_view& text);

/// Gives those words, and each other sign by itself.
std::vector<std::string_view> sqlTokensOf(std::string_view sql);

/// Gives the word without its quotes of any kind, if it has some.
std::string unquoted(std::string_view word);

/// Whether one of the tokens is that word, in any case and with any quotes.
bool hasSqlWord(std::string_view sql, std::string_view word);

} // namespace simfil::sql
