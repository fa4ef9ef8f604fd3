// Numbers and strings as JSON spells them.
#pragma once

#include "eval/runtime/context.hpp"
#include "parser/utf8.hpp"

#include <array>

namespace simfil {

/// The length of the RFC 8259 number that starts the text, or zero.
std::size_t jsonNumberLength(std::string_view text);
/// The same for what JSON5 adds: hex, a plus sign, and a dot with digits on one side only.
std::size_t json5NumberLength(std::string_view text);

/// The RFC 8259 number that starts the text, which must hold one.
inline Value readJsonNumber(Context& context, std::string_view text) {
    // Up to 15 digits and a power of ten are exact doubles, so one division rounds correctly.
    static constexpr std::array<double, 16> powersOfTen{
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const bool isNegative = text[0] == '-';
    const char* const first = text.begin() + (isNegative ? 1 : 0);
    const char* at = first;
    std::uint64_t digits = 0;
    const auto takeDigits = [&] {
        for (; at != text.end() && isDigit(*at); ++at)
            digits = (digits * 10) + static_cast<unsigned>(*at - '0');
    };
    takeDigits();
    const char* const dot = at;
    if (at != text.end() && *at == '.') {
        ++at;
        takeDigits();
    }
    if (at - first > 16 || (at != text.end() && (*at | 0x20) == 'e')) [[unlikely]] {
        context.budget.spend(4 + (text.size() / 8));
        return Value::ofNumber(parseNumber(text.substr(0, decimalLength(text))));
    }
    const auto whole = static_cast<std::int64_t>(digits);
    if (at == dot) return Value::ofInt(isNegative ? -whole : whole);
    const double magnitude =
        static_cast<double>(whole) / powersOfTen[static_cast<std::size_t>(at - dot - 1)];
    return Value::ofFloat(isNegative ? -magnitude : magnitude);
}

/// Takes one JSON5 escape, given without its backslash, off the front of the text and writes
/// what it stands for, in at most four bytes. Null if it is no escape.
char* takeJsonEscape(std::string_view& text, char* out);

/// The string's content with escapes decoded, in the arena if it had any.
std::string_view unescapeJson(Context& context, std::string_view content);

} // namespace simfil
