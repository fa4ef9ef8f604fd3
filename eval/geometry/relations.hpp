// Planar tests and measures on geometries that are not empty. Envelopes decide first, then GEOS.
#pragma once

#include "eval/geometry/geometry.hpp"

namespace simfil {

bool intersects(Context& context, const Geometry& a, const Geometry& b);
/// The boundary counts as inside.
bool covers(Context& context, const Geometry& outer, const Geometry& inner);
bool touches(Context& context, const Geometry& a, const Geometry& b);
bool crosses(Context& context, const Geometry& a, const Geometry& b);
bool overlaps(Context& context, const Geometry& a, const Geometry& b);

/// NaN where repairing leaves nothing of an operand.
double planarDistance(Context& context, const Geometry& a, const Geometry& b);

} // namespace simfil
