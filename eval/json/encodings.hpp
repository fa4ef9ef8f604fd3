#pragma once

#include "eval/base/error.hpp"

#include <cstdint>
#include <string>
#include <string_view>

namespace simfil {

enum class Encoding : std::uint8_t { Utf8, Utf16Little, Utf16Big };

/// What the first bytes of a text show of its encoding.
struct DetectedEncoding {
    Encoding encoding = Encoding::Utf8;
    /// The size of the byte order mark.
    std::size_t markSize = 0;
};

/// Judges by a byte order mark, or by the zero bytes around JSON's first character, which is ASCII.
DetectedEncoding detectEncoding(std::string_view start);

/// Appends UTF-16 as UTF-8 and returns the bytes consumed. It leaves an odd byte, and unless
/// `isEnd` also a first surrogate whose partner may yet come. Lone surrogates become U+FFFD.
std::size_t appendUtf16AsUtf8(std::string& out, std::string_view bytes, Encoding encoding,
                              bool isEnd);

/// A format that is no JSON, but is recognised so that an error can name it.
struct ForeignFormat {
    std::string_view signature;
    /// Such as "a zip archive; unpack it first".
    std::string_view description;
    Remedy remedy = Remedy::None;
};

/// The known format, other than JSON, that the bytes start like.
std::optional<ForeignFormat> foreignFormatOf(std::string_view start);

} // namespace simfil
