#pragma once

#include "eval/expression/expression_builder.hpp"

namespace simfil {

/// Finds a spatial test of the feature's geometry that every match must pass, and gives the
/// expression that compileSearchArea describes.
std::optional<ExpressionId> searchAreaOf(ExpressionBuilder& builder, ExpressionId query);

} // namespace simfil
