// Where a value stands in the queried document. Worked out from the root, only when asked.
#pragma once

#include "eval/values/context.hpp"

#include <string>

namespace simfil {

/// Each of these gives null for a computed value, and where the root has no such thing.
Value parentOf(Context& context, const Value& value);
/// Gives the member's name, or in an array the position.
Value keyOf(Context& context, const Value& value);
Value indexOf(Context& context, const Value& value);
Value levelOf(Context& context, const Value& value);
/// Gives an array of the containers around the value, nearest first.
Value ancestorsOf(Context& context, const Value& value);
/// Gives a query that yields this very node, spelled like json_each's `fullkey`.
Value pathOf(Context& context, const Value& value);

} // namespace simfil
