#include "text/utf8.hpp"
#include "system/text_search.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace simfil {
namespace {

char lowerLetter(char c) { return isAsciiLetter(c) ? static_cast<char>(c | 0x20) : c; }

} // namespace

CodePoint decodeUtf8(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80) return {lead, 1};
    const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < size) return {};
    char32_t value = lead & (0x7FU >> size);
    for (std::size_t i = 1; i < size; ++i) {
        if (!isContinuationByte(text[i])) return {};
        value = (value << 6) | (static_cast<unsigned char>(text[i]) & 0x3FU);
    }
    constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
    if (value < smallest[size] || value > 0x10FFFF) return {};
    if (isHighSurrogate(value) || isLowSurrogate(value)) return {};
    return {value, size};
}

char* encodeUtf8(char32_t codePoint, char* out) {
    if (isHighSurrogate(codePoint) || isLowSurrogate(codePoint)) codePoint = replacementCharacter;
    if (codePoint < 0x80) {
        *out++ = static_cast<char>(codePoint);
        return out;
    }
    int following = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
    *out++ = static_cast<char>((0xFF80U >> following) | (codePoint >> (6 * following)));
    while (following-- > 0) {
        *out++ = static_cast<char>(0x80 | ((codePoint >> (6 * following)) & 0x3F));
    }
    return out;
}

void appendUtf8(std::string& out, char32_t codePoint) {
    std::array<char, 4> bytes{};
    out.append(bytes.data(), encodeUtf8(codePoint, bytes.data()));
}

std::size_t findInvalidUtf8(std::string_view text) {
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t size = isAscii(text[at]) ? 1 : decodeUtf8(text.substr(at)).size;
        if (size == 0) return at;
        at += size;
    }
    return std::string_view::npos;
}

std::size_t countCharacters(std::string_view text) {
    return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, isContinuationByte));
}

std::size_t characterOffset(std::string_view text, std::size_t index) {
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (!isContinuationByte(text[at]) && index-- == 0) return at;
    }
    return text.size();
}

std::size_t findText(std::string_view text, std::string_view sought, std::size_t from) {
    if (sought.size() <= 8 || from >= text.size()) return text.find(sought, from);
    const std::size_t found = os::findBytes(text.substr(from), sought);
    return found == std::string_view::npos ? found : from + found;
}

std::string asciiLower(std::string_view text) {
    std::string lower(text);
    std::ranges::transform(lower, lower.begin(), lowerLetter);
    return lower;
}

bool equalsIgnoringCase(std::string_view a, std::string_view b) {
    return std::ranges::equal(a, b, {}, lowerLetter, lowerLetter);
}

std::string excerpt(std::string_view text, std::size_t characters) {
    std::string line;
    for (; !text.empty() && characters > 0; --characters) {
        const CodePoint next = decodeUtf8(text);
        if (isAsciiSpace(text[0])) {
            line += ' ';
        } else {
            appendUtf8(line,
                       next.value < 0x20 || next.value == 0x7F ? replacementCharacter : next.value);
        }
        text.remove_prefix(std::max<std::size_t>(next.size, 1));
    }
    return text.empty() ? line : line + "…";
}

std::string excerptAround(std::string_view text, std::size_t offset) {
    std::size_t start = offset - std::min<std::size_t>(offset, 16);
    while (start < offset && isContinuationByte(text[start])) ++start;
    return (start > 0 ? "…" : "") + excerpt(text.substr(start));
}

} // namespace simfil
