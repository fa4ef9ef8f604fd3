#pragma once

#include "eval/expression/expression_builder.hpp"

namespace simfil {

/// The operators `==` and `!=`, which also match patterns and test ranges.
Value equalsOperator(Context& context, Arguments operands);
Value differsOperator(Context& context, Arguments operands);
/// The operator `not`.
Value negateTruth(Context& context, Arguments operands);
/// `contains` for operands that are not geometries.
ExpressionId containsItem(ExpressionBuilder& builder, ExpressionId whole, ExpressionId part);

} // namespace simfil
