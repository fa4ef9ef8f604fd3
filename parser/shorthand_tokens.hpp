// The lexical half of Chequer's shorthand. Only shorthand.cpp includes it.
#pragma once

#include "parser/tokens.hpp"

namespace simfil::shorthand::tokens {

namespace x3 = boost::spirit::x3;
using syntax::tokens::anyByte;
using syntax::tokens::digit;
using syntax::tokens::letters;
using syntax::tokens::Measured;
using syntax::tokens::oneByte;
using syntax::tokens::space;
using syntax::tokens::symbol;

constexpr bool isSign(char c) {
    return std::string_view("=!<>~&|+-*/%^").find(c) != std::string_view::npos;
}
constexpr bool isInWord(char c) {
    return !isSign(c) && !isAsciiSpace(c) &&
           std::string_view("\"'().,:;?@$\\").find(c) == std::string_view::npos;
}

/// A pattern without quotes holds signs and dots, so it runs to a closing slash and its flags, or
/// else up to a bracket or a comma that is not its own, or to white space before what is no word.
inline std::size_t barePatternLength(std::string_view text) {
    const bool isSubkey = text.starts_with('.') &&
                          (text.size() == 1 || isInWord(text[1]) || isAsciiSpace(text[1])) &&
                          text.substr(1, 1) != "{" && text.substr(1, 1) != "[";
    if (isSubkey || text.find_first_of("\"'(@") == 0) return 0;
    bool isDelimited = text.starts_with('/');
    int depth = 0;
    std::size_t end = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (isDelimited) {
            isDelimited = at == 0 || c != '/';
        } else if (isAsciiSpace(c)) {
            continue;
        } else if (depth == 0 && (c == ')' || c == ',' || c == ';' || (end < at && !isInWord(c)))) {
            break;
        } else if (c == '(' || c == '[' || c == '{') {
            ++depth;
        } else if (c == ')' || c == ']' || c == '}') {
            depth = std::max(depth - 1, 0);
        }
        at += c == '\\' && at + 1 < text.size() ? 1 : 0;
        end = at + 1;
    }
    return end;
}

constexpr Measured<oneByte<isSign>> sign;
constexpr Measured<oneByte<isAsciiLetter>> letter;
constexpr Measured<barePatternLength> barePattern;

constexpr auto blanks = *space;
constexpr auto wordCharacter = Measured<oneByte<isInWord>>() | (symbol<'\\'> >> anyByte);
constexpr auto word = +wordCharacter;
constexpr auto number = +digit >> -(symbol<'.'> >> +digit) >> !wordCharacter;
constexpr auto negativeNumber = symbol<'-'> >> number;
constexpr auto quoted = syntax::tokens::string;

constexpr auto colon = symbol<':'> >> !symbol<'='>;
constexpr auto patternOperator =
    symbol<'~'> | letters<'!', '~'> | (letters<'$', 'r', 'e', 'g', 'e', 'x'> >> !wordCharacter);
constexpr auto anyOperator = letters<':', '='> | +sign | (symbol<'$'> >> +letter);

} // namespace simfil::shorthand::tokens
