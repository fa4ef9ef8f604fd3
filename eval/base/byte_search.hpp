#pragma once

#include <string_view>

namespace simfil {

/// A longer text could make the search quadratic, and its start rules out nearly as much.
inline constexpr std::size_t longestSoughtStart = 32;

/// Finds the first place from `from` on where the text's first 32 bytes stand, or a backslash if
/// that is asked for, since an escape can spell the text in other bytes. Gives the size if there is
/// none.
std::size_t findStartOf(std::string_view bytes, std::string_view text, std::size_t from,
                        bool stopsAtBackslash);

std::size_t countByte(std::string_view bytes, char byte);

/// Tells whether each line starts with `{`, and has `}` before its line end. It may also deny that
/// where the line ends are mixed.
bool areLinesBraced(std::string_view lines, char lineBreak);

/// Gives the size of the array or object that the bytes start with. It is zero if a quick look
/// cannot tell, as with escapes, JSON5, or near the end of the bytes.
std::size_t sizeOfPlainContainer(std::string_view bytes);

} // namespace simfil
