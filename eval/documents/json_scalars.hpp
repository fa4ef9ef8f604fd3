// Numbers and strings as JSON spells them.
#pragma once

#include "eval/json/json_spelling.hpp"
#include "eval/values/context.hpp"
#include "text/utf8.hpp"

#include <array>

namespace simfil {

/// Reads numbers like `-12.5` of up to 15 digits. These and a power of ten are exact doubles, so
/// one division rounds correctly. Gives null unless the whole text is such a number, well-formed.
inline Value readShortDecimal(std::string_view text) {
    static constexpr std::array<double, 16> powersOfTen{
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const bool isNegative = text.starts_with('-');
    text.remove_prefix(isNegative ? 1 : 0);
    if (text.size() > 16) return {};
    std::int64_t digits = 0;
    std::size_t at = 0;
    const auto takeDigits = [&] {
        for (; at < text.size() && isDigit(text[at]); ++at) {
            digits = (digits * 10) + (text[at] - '0');
        }
    };
    takeDigits();
    if (at == 0 || (at > 1 && text[0] == '0')) return {};
    if (at == text.size()) return Value::ofInt(isNegative ? -digits : digits);
    const std::size_t decimals = text.size() - at - 1;
    if (text[at++] != '.' || decimals == 0) return {};
    takeDigits();
    const double magnitude = static_cast<double>(digits) / powersOfTen[decimals];
    return at == text.size() ? Value::ofFloat(isNegative ? -magnitude : magnitude) : Value();
}

/// Reads the well-formed decimal that starts the text.
Value readAnyDecimal(Context& context, std::string_view text);

/// Accepts only a few ASCII characters without a backslash, which need no decoding or checking.
inline bool isShortAndPlain(std::string_view content) {
    return content.size() <= 12 &&
           std::ranges::all_of(content, [](char c) { return isAscii(c) && c != '\\'; });
}

/// Gives the string's content with escapes decoded, in the arena if it had any.
std::string_view unescapeJson(Context& context, std::string_view content);

} // namespace simfil
