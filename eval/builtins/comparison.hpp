#pragma once

#include "eval/vm/primitive.hpp"

namespace simfil {

/// The operators `==` and `!=`, which also match patterns and test ranges.
Value equalsOperator(Context& context, Arguments operands);
Value differsOperator(Context& context, Arguments operands);
/// `contains` for operands that are not geometries.
Value containsItem(Context& context, Arguments operands);

} // namespace simfil
