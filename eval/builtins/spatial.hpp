#pragma once

#include "eval/expression/expression_builder.hpp"

namespace simfil {

/// The values as geometries, or nulls.
ExpressionId asShape(ExpressionBuilder& builder, ExpressionId values);

} // namespace simfil
