#pragma once

#include "eval/geometry/geometry.hpp"
#include "eval/values/context.hpp"

namespace simfil {

/// Reads an object with `x` and `y`, `points`, `paths` or `rings`. The result is empty for any
/// other, and where those members hold something else than coordinates, since plain data has such
/// names too.
Geometry readEsriGeometry(Context& context, const Value& object);

/// Tells whether the object is a service's reply, whose `features` have Esri's geometries.
bool isEsriFeatureSet(Context& context, const Value& object);

} // namespace simfil
