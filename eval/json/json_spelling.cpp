#include "eval/json/json_spelling.hpp"

#include "text/literals.hpp"
#include "text/utf8.hpp"

#include <algorithm>

namespace simfil {

std::size_t jsonNumberLength(std::string_view text) {
    const std::string_view number = text.substr(0, decimalLength(text));
    const std::string_view magnitude = number.substr(number.starts_with('-') ? 1 : 0);
    if (magnitude.empty() || !isDigit(magnitude[0])) return 0;
    if (magnitude.size() > 1 && magnitude[0] == '0' && isDigit(magnitude[1])) return 0;
    const std::size_t dot = number.find('.');
    const bool dotLacksDigits =
        dot != std::string_view::npos && (dot + 1 == number.size() || !isDigit(number[dot + 1]));
    return dotLacksDigits ? 0 : number.size();
}

std::size_t json5NumberLength(std::string_view text) {
    const std::size_t sign = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
    const std::string_view magnitude = text.substr(sign);
    if (magnitude.starts_with("0x") || magnitude.starts_with("0X")) {
        const std::size_t end =
            std::min(magnitude.find_first_not_of("0123456789abcdefABCDEF", 2), magnitude.size());
        return end > 2 ? sign + end : 0;
    }
    if (magnitude.size() > 1 && magnitude[0] == '0' && isDigit(magnitude[1])) return 0;
    return decimalLength(text);
}

std::size_t strictEscapeLength(std::string_view text) {
    if (text.starts_with('u')) return parseHexDigits(text.substr(1), 4) ? 5 : 0;
    return !text.empty() && std::string_view("\"\\/bfnrt").find(text[0]) != std::string_view::npos
               ? 1
               : 0;
}

char* takeJsonEscape(std::string_view& text, char* out) {
    if (text.empty()) return nullptr;
    if (const auto codePoint = takeUnicodeEscape(text)) return encodeUtf8(*codePoint, out);
    const char letter = text[0];
    if (const auto codePoint = parseHexDigits(text.substr(1), 2); codePoint && letter == 'x') {
        text.remove_prefix(3);
        return encodeUtf8(*codePoint, out);
    }
    for (const std::string_view lineBreak : {"\r\n", "\n", "\r", "\u2028", "\u2029"}) {
        if (!text.starts_with(lineBreak)) continue;
        text.remove_prefix(lineBreak.size());
        return out;
    }
    if (letter == '0' && (text.size() == 1 || !isDigit(text[1]))) {
        *out = '\0';
    } else if (letter == 'v') {
        *out = '\v';
    } else if (std::string_view("\"\\/'bfnrt").find(letter) != std::string_view::npos) {
        *out = escapedCharacter(letter);
    } else {
        return nullptr;
    }
    text.remove_prefix(1);
    return out + 1;
}

} // namespace simfil
