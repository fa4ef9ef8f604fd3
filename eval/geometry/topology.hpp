// How two point sets lie to each other. Where pieces of one set overlap, an area outranks a line,
// and a line a point: a point on the edge of an area is no part of the set's interior.

#pragma once

#include "eval/geometry/point_set.hpp"

namespace simfil {

bool holdsPoint(Resources& resources, PointSet& set, const Position& at);
bool setsMeet(Resources& resources, PointSet& a, PointSet& b);
/// Gives false if `inner` is empty.
bool setCovers(Resources& resources, PointSet& outer, PointSet& inner);

enum class SharedInterior : std::uint8_t { None, Points, More };

/// Tells points from more only between sets that have no area.
SharedInterior sharedInterior(Resources& resources, PointSet& a, PointSet& b);

} // namespace simfil
