#pragma once

#include "eval/geometry/geos.hpp"
#include "eval/geometry/path_tree.hpp"

namespace simfil {

/// The rings of one polygon, with the shell first.
using PolygonRings = std::vector<const PathTree*>;

/// Gives a valid multipolygon that is the same as those valid polygons inside the box, and has few
/// vertices outside it. No vertex is new, and each segment that meets the box is kept whole.
GeosGeometry sketchOfAreas(Resources& resources, std::span<const PolygonRings> polygons,
                           const Envelope& box);

} // namespace simfil
