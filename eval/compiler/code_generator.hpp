#pragma once

#include "eval/expression/expression_builder.hpp"

namespace simfil {

/// Fills the builder's program with the code for `root`.
void generateCode(ExpressionBuilder& expressions, ExpressionId root);

} // namespace simfil
