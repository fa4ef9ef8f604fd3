// What the functions that take `values` are made of.
#pragma once

#include "eval/expression/call_site.hpp"
#include "eval/expression/fold.hpp"

namespace simfil {

/// Gives the first argument, with an array at a plain path replaced by its elements.
ExpressionId valuesArgument(CallSite& site);

/// Gives one array that holds, for each of the `values` argument that is not null, the value and
/// then the first value that each per-value argument has on it.
ExpressionId collectWithKeys(CallSite& site);

/// Lowers a call on the values of a document to the fold that its table entry names.
ExpressionId lowerByFolding(CallSite& site);

template <typename State>
std::unique_ptr<Fold> startFold(Context& context, std::int64_t bound) {
    return std::make_unique<State>(context, bound);
}

/// The step of `avg`, on the total so far and a value.
Value addToMean(Context& context, Arguments pair);
/// Gives the result of `avg` from the total and the number of values.
Value meanOf(Context& context, Arguments totalAndCount);

} // namespace simfil
