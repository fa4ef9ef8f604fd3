// Measures in metres on the WGS 84 ellipsoid, for geometries in degrees of longitude and latitude.
#pragma once

#include "eval/geometry/geometry.hpp"

namespace simfil {

/// No degree of latitude, nor one of longitude at the equator, has fewer metres.
inline constexpr double shortestDegree = 110'500;

/// Throws unless the geometry, which is not projected, can be taken as degrees.
void requireDegrees(Resources& resources, const Geometry& geometry);

/// Measures between the nearest points, with edges straight in degrees, as the spatial tests see
/// them.
double geodesicDistance(Resources& resources, const Geometry& a, const Geometry& b);
/// These two take each edge as the geodesic between its ends.
double geodesicLength(Resources& resources, const Geometry& geometry);
double geodesicArea(Resources& resources, const Geometry& geometry);

/// Gives a box that holds everything within that many metres of the envelope, give or take whole
/// turns of longitude.
Envelope expandByMetres(const Envelope& envelope, double metres);

std::string_view geodesicLibraryVersion();

} // namespace simfil
