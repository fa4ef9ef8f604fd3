// The lexical half of the grammar. Only the grammars include it.
#pragma once

#include "parser/operators.hpp"
#include "parser/words.hpp"
#include "text/utf8.hpp"

#include <boost/spirit/home/x3.hpp>

namespace simfil::syntax::tokens {

namespace x3 = boost::spirit::x3;

/// Matches as many bytes as a function says. Spirit's character classes assert on non-ASCII input.
template <std::size_t (*Length)(std::string_view)>
struct Measured : x3::parser<Measured<Length>> {
    using attribute_type = x3::unused_type;
    // NOLINTNEXTLINE(readability-identifier-naming): Spirit's name
    static constexpr bool has_attribute = false;

    template <typename Context, typename RuleContext, typename Attribute>
    bool parse(const char*& first, const char* const& last, const Context& context, RuleContext&&,
               Attribute&&) const {
        x3::skip_over(first, last, context);
        const std::size_t length = Length({first, last});
        first += length;
        return length > 0;
    }
};

template <bool (*Accepts)(char)>
std::size_t oneByte(std::string_view text) {
    return !text.empty() && Accepts(text[0]) ? 1 : 0;
}

constexpr bool isAnyByte(char) { return true; }
constexpr bool isHexDigit(char c) { return isDigit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'f'); }

/// The longest binary operator; a word must be whole.
inline std::size_t binaryOperatorLength(std::string_view text) {
    if (const std::size_t length = nameLength(text)) {
        return precedenceOf(asciiLower(text.substr(0, length))) > 0 ? length : 0;
    }
    if (text.size() >= 2 && precedenceOf(text.substr(0, 2)) > 0) return 2;
    if (text.starts_with("**")) return 0;
    return text.starts_with('=') || precedenceOf(text.substr(0, 1)) > 0 ? 1 : 0;
}

template <char... Letters>
std::size_t lettersLength(std::string_view text) {
    constexpr std::array letters{Letters...};
    return equalsIgnoringCase(text.substr(0, letters.size()), {letters.data(), letters.size()})
               ? letters.size()
               : 0;
}

/// Matches the letters in either case.
template <char... Letters>
constexpr Measured<lettersLength<Letters...>> letters;

template <char Symbol>
constexpr bool isSymbol(char c) {
    return c == Symbol;
}
template <char Symbol>
constexpr Measured<oneByte<isSymbol<Symbol>>> symbol;

constexpr Measured<oneByte<isAnyByte>> anyByte;
constexpr Measured<oneByte<isAsciiSpace>> space;
constexpr Measured<oneByte<isDigit>> digit;
constexpr Measured<oneByte<isHexDigit>> hexDigit;
constexpr Measured<nameCharacterLength> nameCharacter;
constexpr Measured<nameLength> name;
constexpr Measured<binaryOperatorLength> binaryOperator;

constexpr auto comment = symbol<'-'> >> symbol<'-'> >> &(space | x3::eoi) >>
                         *(anyByte - symbol<'\n'>);
constexpr auto blank = space | comment;

template <char... Letters>
constexpr auto keyword = x3::lexeme[letters<Letters...> >> !nameCharacter];

constexpr auto ellipsis = letters<'.', '.', '.'>;
constexpr auto dot = x3::lexeme[!ellipsis >> symbol<'.'> >> !digit];

constexpr auto exponent = letters<'e'> >> -(symbol<'+'> | symbol<'-'>) >> +digit;
constexpr auto decimal =
    ((+digit >> -(!ellipsis >> symbol<'.'> >> *digit)) | (symbol<'.'> >> +digit)) >> -exponent;
constexpr auto number = x3::lexeme[(letters<'0', 'x'> >> +hexDigit) |
                                   (letters<'0', 'b'> >> +(symbol<'0'> | symbol<'1'>)) | decimal];

template <char Quote>
constexpr auto quotedBy = symbol<Quote> >>
                          *((symbol<'\\'> >> anyByte) | (anyByte - symbol<Quote>)) >> symbol<Quote>;
constexpr auto string = x3::lexeme[quotedBy<'"'> | quotedBy<'\''>];
constexpr auto prefixedString =
    x3::lexeme[-(letters<'r', 'e'> | letters<'r'> | letters<'b'>) >> string];

constexpr auto word = x3::lexeme[-symbol<'$'> >> name];
constexpr auto parameter = x3::lexeme[symbol<'$'> >> (digit - symbol<'0'>) >> !nameCharacter];
constexpr auto root = x3::lexeme[symbol<'$'> >> !nameCharacter];
constexpr auto metadata = x3::lexeme[symbol<'@'> >> name];
constexpr auto prefixOperator = symbol<'-'> | symbol<'#'> | symbol<'~'> | keyword<'n', 'o', 't'> |
                                keyword<'t', 'y', 'p', 'e', 'o', 'f'>;

} // namespace simfil::syntax::tokens
