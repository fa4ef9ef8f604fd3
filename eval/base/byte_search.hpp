#pragma once

#include <string_view>

namespace simfil {

/// The first place from `from` on where the text's first 32 bytes stand, or a backslash if that is
/// asked for, since an escape can spell the text in other bytes. The size if there is none.
std::size_t findStartOf(std::string_view bytes, std::string_view text, std::size_t from,
                        bool stopsAtBackslash);

std::size_t countByte(std::string_view bytes, char byte);

struct LineCount {
    std::size_t breaks = 0;
    /// Whether each line starts with `{`, and has `}` before its line end.
    bool areAllBraced = false;
};

/// It takes no longer than counting the line breaks alone.
LineCount countLines(std::string_view lines, char lineBreak);

/// Of the array or object that the bytes start with. Zero if a quick look cannot tell, as with
/// escapes, JSON5, or near the end of the bytes.
std::size_t sizeOfPlainContainer(std::string_view bytes);

} // namespace simfil
