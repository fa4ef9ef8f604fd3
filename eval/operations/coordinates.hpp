#pragma once

#include "eval/geometry/geometry.hpp"
#include "eval/values/context.hpp"

namespace simfil {

/// For messages: " at " and the value's path, if it has one.
std::string whereIs(Context& context, const Value& value);

/// The `coordinates` of a GeoJSON geometry of that type, which is no collection.
Geometry readCoordinates(Context& context, GeometryType type, const Value& array);

} // namespace simfil
