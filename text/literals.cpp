#include "text/literals.hpp"

#include "text/utf8.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

namespace simfil {
namespace {

/// Tells overflow from underflow, which from_chars reports alike.
bool isHuge(std::string_view text) {
    const std::size_t exponentAt = std::min(text.find_first_of("eE"), text.size());
    const std::string_view digits = text.substr(0, exponentAt);
    const auto dot = static_cast<double>(std::min(digits.find('.'), digits.size()));
    const auto firstSignificant = static_cast<double>(digits.find_first_of("123456789"));
    double exponent = 0;
    for (const char c : text.substr(exponentAt)) {
        if (isDigit(c)) exponent = (exponent * 10) + (c - '0');
    }
    if (text.find('-', exponentAt) != std::string_view::npos) exponent = -exponent;
    return dot - firstSignificant + exponent > 0;
}

Number parseRadix(std::string_view digits, int base, bool negative) {
    std::uint64_t exact = 0;
    const bool fits = std::from_chars(digits.begin(), digits.end(), exact, base).ec == std::errc{};
    constexpr auto largest = static_cast<std::uint64_t>(std::numeric_limits<std::int64_t>::max());
    if (fits && exact <= largest + (negative ? 1 : 0)) {
        return static_cast<std::int64_t>(negative ? 0 - exact : exact);
    }
    long double magnitude = 0;
    for (const char digit : digits) {
        magnitude = (magnitude * base) + parseHexDigits({&digit, 1}, 1).value_or(0);
    }
    return static_cast<double>(negative ? -magnitude : magnitude);
}

constexpr auto escapedBytes = [] {
    std::array<bool, 256> table{};
    std::fill_n(table.begin(), ' ', true);
    table['"'] = table['\\'] = true;
    return table;
}();

std::optional<std::string> unescapeLiteral(std::string_view body, bool knowsHex) {
    std::string text;
    while (!body.empty()) {
        const char c = body.front();
        body.remove_prefix(1);
        if (c != '\\') {
            text += c;
        } else if (const auto codePoint = takeUnicodeEscape(body)) {
            appendUtf8(text, *codePoint);
        } else if (knowsHex && body[0] == 'x') {
            const auto byte = parseHexDigits(body.substr(1), 2);
            if (!byte) return std::nullopt;
            text += static_cast<char>(*byte);
            body.remove_prefix(3);
        } else {
            text += escapedCharacter(body.front());
            body.remove_prefix(1);
        }
    }
    return text;
}

} // namespace

double parseDouble(std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    double value = 0;
    if (std::from_chars(text.begin(), text.end(), value).ec != std::errc::result_out_of_range) {
        return value;
    }
    value = isHuge(text) ? std::numeric_limits<double>::infinity() : 0.0;
    return text.starts_with('-') ? -value : value;
}

Number parseNumber(std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    const bool negative = text.starts_with('-');
    const std::string_view magnitude = text.substr(negative ? 1 : 0);
    if (magnitude.size() > 2 && magnitude[0] == '0') {
        if ((magnitude[1] | 0x20) == 'x') return parseRadix(magnitude.substr(2), 16, negative);
        if ((magnitude[1] | 0x20) == 'b') return parseRadix(magnitude.substr(2), 2, negative);
    }
    std::int64_t integer = 0;
    const auto [end, status] = std::from_chars(text.begin(), text.end(), integer);
    if (status == std::errc{} && end == text.end()) return integer;
    return parseDouble(text);
}

std::size_t decimalLength(std::string_view text) {
    const auto pastSign = [&](std::size_t at) {
        return at < text.size() && (text[at] == '-' || text[at] == '+') ? at + 1 : at;
    };
    const auto pastDigits = [&](std::size_t at) {
        while (at < text.size() && isDigit(text[at])) ++at;
        return at;
    };
    const std::size_t start = pastSign(0);
    std::size_t end = pastDigits(start);
    const bool hasDot = end < text.size() && text[end] == '.';
    if (hasDot) end = pastDigits(end + 1);
    if (end == start + (hasDot ? 1 : 0)) return 0;
    if (end < text.size() && (text[end] | 0x20) == 'e') {
        const std::size_t exponent = pastSign(end + 1);
        if (pastDigits(exponent) > exponent) end = pastDigits(exponent);
    }
    return end;
}

std::optional<char32_t> parseHexDigits(std::string_view text, std::size_t count) {
    if (text.size() < count) return std::nullopt;
    const std::string_view digits = text.substr(0, count);
    std::uint32_t value = 0;
    if (std::from_chars(digits.begin(), digits.end(), value, 16).ptr != digits.end()) {
        return std::nullopt;
    }
    return value;
}

std::optional<char32_t> takeUnicodeEscape(std::string_view& text) {
    if (!text.starts_with('u')) return std::nullopt;
    const auto unit = parseHexDigits(text.substr(1), 4);
    if (!unit) return std::nullopt;
    text.remove_prefix(5);
    if (!isHighSurrogate(*unit) || !text.starts_with("\\u")) return unit;
    const auto low = parseHexDigits(text.substr(2), 4);
    if (!low || !isLowSurrogate(*low)) return unit;
    text.remove_prefix(6);
    return joinSurrogates(*unit, *low);
}

char escapedCharacter(char letter) {
    switch (letter) {
    case 'n': return '\n';
    case 'r': return '\r';
    case 't': return '\t';
    case 'b': return '\b';
    case 'f': return '\f';
    default: return letter;
    }
}

std::string unescapeString(std::string_view body) {
    return unescapeLiteral(body, false).value_or("");
}
std::optional<std::string> unescapeBytes(std::string_view body) {
    return unescapeLiteral(body, true);
}

void appendQuoted(std::string& out, std::string_view text) {
    const auto needsEscape = [](char c) { return escapedBytes[static_cast<unsigned char>(c)]; };
    unsigned specials = 0;
    for (const char c : text) specials |= needsEscape(c) ? 1U : 0U;
    if (specials == 0) {
        out.append(text.size() + 2, '"');
        text.copy(out.data() + out.size() - text.size() - 1, text.size());
        return;
    }
    out += '"';
    for (const char* at = text.begin(); at != text.end(); ++at) {
        const char* special = std::find_if(at, text.end(), needsEscape);
        out.append(at, static_cast<std::size_t>(special - at));
        at = special;
        if (at == text.end()) break;
        out += '\\';
        if (const std::size_t known = std::string_view("\"\\\n\r\t\b\f").find(*at);
            known != std::string_view::npos) {
            out += std::string_view("\"\\nrtbf")[known];
        } else {
            out += "u00";
            appendHex(out, {at, 1});
        }
    }
    out += '"';
}

std::string inQuotes(std::string_view text) {
    std::string out;
    appendQuoted(out, text);
    return out;
}

void appendHex(std::string& out, std::string_view bytes) {
    constexpr std::string_view digits = "0123456789abcdef";
    for (const char c : bytes) {
        out += digits[static_cast<unsigned char>(c) >> 4];
        out += digits[static_cast<unsigned char>(c) & 0xF];
    }
}

} // namespace simfil
