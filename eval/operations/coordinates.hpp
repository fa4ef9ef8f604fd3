#pragma once

#include "eval/geometry/geometry.hpp"
#include "eval/values/context.hpp"

namespace simfil {

/// Gives " at " and the value's path for a message, if it has a path.
std::string whereIs(Context& context, const Value& value);

/// The `coordinates` of a GeoJSON geometry of that type, which is no collection.
Geometry readCoordinates(Context& context, GeometryType type, const Value& array);

} // namespace simfil
