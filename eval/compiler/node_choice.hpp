#pragma once

#include "eval/expression/expression_builder.hpp"

namespace simfil {

/// Gives the query as an edit reads it. On the way to its results, a name leads to every member
/// that has it, and null nodes are not dropped. Tests and arguments keep their meaning.
ExpressionId asChoiceOfNodes(ExpressionBuilder& builder, ExpressionId query);

} // namespace simfil
