#pragma once

#include "eval/geometry/geometry.hpp"
#include "eval/values/context.hpp"

namespace simfil {

/// Gives an object's `type` member if that is a string; otherwise empty.
std::string_view geoJsonTypeOf(Context& context, const Value& value);

/// Gives the geometry that a value stands for, as `shape` reads it; null if it is absent, null or
/// empty.
const Geometry* readShape(Context& context, const Value& value);

} // namespace simfil
