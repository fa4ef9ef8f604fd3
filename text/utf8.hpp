#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace simfil {

inline constexpr char32_t replacementCharacter = 0xFFFD;

/// One decoded character, and the number of its bytes.
struct CodePoint {
    char32_t value = 0;
    /// The size is zero where the bytes are not UTF-8.
    std::size_t size = 0;
};

constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool isAsciiLetter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
constexpr bool isAscii(char c) { return static_cast<unsigned char>(c) < 0x80; }
constexpr bool isAsciiSpace(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool isContinuationByte(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }
constexpr bool isHighSurrogate(char32_t c) { return c >= 0xD800 && c < 0xDC00; }
constexpr bool isLowSurrogate(char32_t c) { return c >= 0xDC00 && c < 0xE000; }
constexpr char32_t joinSurrogates(char32_t high, char32_t low) {
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

/// Gives the first code point of a text that is not empty.
CodePoint decodeUtf8(std::string_view text);
/// Writes at most four bytes and returns their end. A surrogate becomes U+FFFD.
char* encodeUtf8(char32_t codePoint, char* out);
void appendUtf8(std::string& out, char32_t codePoint);
/// Gives the offset of the first byte that is not UTF-8, or npos.
std::size_t findInvalidUtf8(std::string_view text);

std::size_t countCharacters(std::string_view text);
/// Gives the offset of the character with that index, or the size of a shorter text.
std::size_t characterOffset(std::string_view text, std::size_t index);

/// Like string_view::find, but in linear time whatever the two hold.
std::size_t findText(std::string_view text, std::string_view sought, std::size_t from = 0);

std::string asciiLower(std::string_view text);
bool equalsIgnoringCase(std::string_view a, std::string_view b);

constexpr std::string_view trimAsciiSpace(std::string_view text) {
    while (!text.empty() && isAsciiSpace(text.front())) text.remove_prefix(1);
    while (!text.empty() && isAsciiSpace(text.back())) text.remove_suffix(1);
    return text;
}

/// Gives any bytes as one line of valid UTF-8 for a message, cut after `characters`.
std::string excerpt(std::string_view text, std::size_t characters = 40);
/// Gives an excerpt that starts a little before the offset.
std::string excerptAround(std::string_view text, std::size_t offset);

} // namespace simfil
