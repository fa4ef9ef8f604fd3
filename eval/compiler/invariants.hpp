#pragma once

#include "eval/expression/expression_builder.hpp"

#include <map>

namespace simfil {

/// Maps each variable that lasting values depend on to the index of their scope.
using ScopesOfVariables = std::map<Slot, std::uint32_t>;

/// Rewrites the expressions below `root`, so that whatever would be computed repeatedly from the
/// same inputs is computed once: per parameter set, per document, or per value of a variable.
ScopesOfVariables hoistInvariants(ExpressionBuilder& builder, ExpressionId root);

} // namespace simfil
