#pragma once

#include "eval/plan/analysis.hpp"

namespace simfil {

/// Tells whether the condition that the analysis derives for the expression is exact, as
/// `Condition::isExact` says. It knows only comparisons of paths with plain values, under `and`,
/// `or`, `any` and filters, since whatever it accepts is no longer put to the VM.
bool hasExactCondition(Analysis& analysis, std::span<const Expression> expressions,
                       ExpressionId root);

} // namespace simfil
