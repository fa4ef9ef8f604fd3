#pragma once

#include "eval/rules/term.hpp"
#include "eval/values/context.hpp"

namespace simfil {

/// Gives the value of Chequer's shorthand, which starts with its `$` or `@`, where the subject is
/// `.`.
Term termForShorthand(Context& context, std::string_view shorthand, const Term& subject);

/// Gives the name of an operator that may be written as a sign, as `$gt` for `>`; else what was
/// given.
std::string_view nameOfShorthandOperator(std::string_view spelling);

} // namespace simfil
