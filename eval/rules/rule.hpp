#pragma once

#include "eval/values/context.hpp"

#include <string>

namespace simfil {

enum class RuleDialect : std::uint8_t {
    /// Keys and strings become string literals, whatever they hold; only the operand of `$query`
    /// is read as a query.
    Plain,
    /// Those that start with `$` or `@` can be Chequer's shorthand.
    Chequer,
};

/// Gives the query that is true where a rule document holds.
std::string queryForRule(Context& context, const Value& rule, RuleDialect dialect);

} // namespace simfil
