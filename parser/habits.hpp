#pragma once

#include "parser/syntax_error.hpp"

namespace simfil::syntax {

/// Gives the error for a parse that stopped at `offset`. Where the spot looks like SQL, jq,
/// JSONPath or a C-like language, it says what to write here.
SyntaxError unexpectedToken(std::string_view query, std::size_t offset, std::string_view expected);

} // namespace simfil::syntax
