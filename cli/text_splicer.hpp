#pragma once

#include "cli/file_replacement.hpp"
#include "eval/json/encodings.hpp"

namespace simfil::cli {

/// Copies the text of a file to its successor from start to end, with some stretches replaced.
/// Positions count bytes of UTF-8 after any byte order mark, as those of records do. The successor
/// keeps the mark and the encoding.
///
/// The position only moves forward. The old text before it has been copied or passed over.
class TextSplicer {
public:
    /// Throws for a file that is packed, or is no text.
    explicit TextSplicer(const std::string& path);

    /// Copies the text up to the position, or to its end.
    void copyUpTo(std::size_t position);
    /// Moves on to the position without copying, and gives the text that it passed.
    std::string takeUpTo(std::size_t position);
    void write(std::string_view text);
    void commit();

private:
    /// Gives the next piece of the text before the position; empty there, and at the end.
    std::string_view advanceToward(std::size_t position);
    void readMore();

    std::string name_;
    FileReplacement file_;
    Encoding encoding_ = Encoding::Utf8;
    /// These bytes are read, but not yet converted.
    std::string raw_;
    /// This is converted, and the text at `position_` starts at `start_` in it.
    std::string text_;
    std::size_t start_ = 0;
    std::size_t position_ = 0;
    bool isExhausted_ = false;
};

} // namespace simfil::cli
