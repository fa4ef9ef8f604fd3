#pragma once

#include "eval/expression/expression_builder.hpp"

namespace simfil {

/// The values as geometries, or nulls.
ExpressionId asShape(ExpressionBuilder& builder, ExpressionId values);
/// Of the operators that are always spatial, which `contains` is not.
bool isSpatialOperator(std::string_view name);

} // namespace simfil
