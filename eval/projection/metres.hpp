// Measures and buffers in metres, for geometries in any system. One without a system is in degrees.
#pragma once

#include "eval/geometry/geometry.hpp"

namespace simfil {

/// No two places are farther apart.
inline constexpr double halfAroundEarth = 20'004'000;

double distanceInMetres(Resources& resources, const Geometry& a, const Geometry& b);
double lengthInMetres(Resources& resources, const Geometry& geometry);
double areaInSquareMetres(Resources& resources, const Geometry& geometry);

/// The result is in the geometry's system, or else in WGS 84. It may be empty.
Geometry bufferInMetres(Resources& resources, const Geometry& geometry, double metres);

} // namespace simfil
