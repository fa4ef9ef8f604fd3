// Planar tests and measures on geometries that are not empty. Envelopes decide first, then GEOS.
#pragma once

#include "eval/geometry/geometry.hpp"

namespace simfil {

bool intersects(Resources& resources, const Geometry& a, const Geometry& b);
/// The boundary counts as inside.
bool covers(Resources& resources, const Geometry& outer, const Geometry& inner);
bool touches(Resources& resources, const Geometry& a, const Geometry& b);
bool crosses(Resources& resources, const Geometry& a, const Geometry& b);
bool overlaps(Resources& resources, const Geometry& a, const Geometry& b);

/// Gives NaN where repairing leaves nothing of an operand.
double planarDistance(Resources& resources, const Geometry& a, const Geometry& b);

} // namespace simfil
