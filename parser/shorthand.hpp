// Chequer's shorthand, such as `$ (.speed > 50) && (.kind = trunk)`.
#pragma once

#include "parser/syntax_error.hpp"

namespace simfil::shorthand {

/// How deep brackets and pending operators may nest before the parser refuses a rule.
inline constexpr int deepestNesting = 60;

/// One node of the shorthand's syntax tree.
struct Part {
    enum class Kind : std::uint8_t {
        /// Its parts stood between semicolons.
        Statements,
        /// Its parts stood between commas; some may be pairs of a key and a value.
        List,
        Pair,
        /// `a ? b : c`
        Choice,
        /// A value, then operations.
        Chain,
        /// The operator is the text. Its part, if it has one, is the parameter.
        Operation,
        /// Values side by side, with the white space that counts as Text between them.
        Phrase,
        /// A value, then subkeys and typecasts, each perhaps with Arguments after it.
        Steps,
        Subkey,
        Typecast,
        Arguments,
        Context,
        Word,
        Text,
    };

    Kind kind = Kind::Text;
    std::string text;
    std::vector<Part> parts;
};

/// The text starts with `$` or `@`, and is valid UTF-8. Throws syntax::SyntaxError.
Part parse(std::string_view text);

} // namespace simfil::shorthand
