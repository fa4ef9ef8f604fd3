// What the functions that take `values` are made of.
#pragma once

#include "eval/expression/call_site.hpp"

namespace simfil {

/// The first argument, with an array at a plain path replaced by its elements.
ExpressionId valuesArgument(CallSite& site);

/// One array that holds, for each of the `values` argument that is not null, the value and then
/// the first value that each further argument has on it.
ExpressionId collectWithKeys(CallSite& site);

} // namespace simfil
