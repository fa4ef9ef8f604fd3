// Measures in metres on the WGS 84 ellipsoid, for geometries in degrees of longitude and latitude.
#pragma once

#include "eval/geometry/geometry.hpp"

namespace simfil {

/// In metres: at most a degree of latitude anywhere, and of longitude at the equator.
inline constexpr double shortestDegree = 110'500;

/// Throws unless the geometry, which is not projected, can be taken as degrees.
void requireDegrees(Resources& resources, const Geometry& geometry);

/// Between the nearest points, with edges straight in degrees, as the spatial tests see them.
double geodesicDistance(Resources& resources, const Geometry& a, const Geometry& b);
/// These two take each edge as the geodesic between its ends.
double geodesicLength(Resources& resources, const Geometry& geometry);
double geodesicArea(Resources& resources, const Geometry& geometry);

/// A box that holds everything within that many metres of the envelope, give or take whole turns of
/// longitude.
Envelope expandByMetres(const Envelope& envelope, double metres);

std::string_view geodesicLibraryVersion();

} // namespace simfil
