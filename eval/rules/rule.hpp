#pragma once

#include "eval/values/context.hpp"

#include <string>

namespace simfil {

/// The query that is true where a rule document holds. Keys and strings become string literals,
/// whatever they hold; only the operand of `$query` is read as a query.
std::string queryForRule(Context& context, const Value& rule);

} // namespace simfil
