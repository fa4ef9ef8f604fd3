// Carries a geometry from one plane into another, where its straight edges become curves.
#pragma once

#include "eval/geometry/geometry.hpp"

#include <functional>

namespace simfil {

/// A function on positions, with how closely the edges between them must be followed.
struct Mapping {
    enum class Target : std::uint8_t {
        Plane,
        /// Degrees whose longitudes run on past the date line, as geodesic measures can take them.
        OpenDegrees,
        /// Degrees, cut at the date line and closed around a pole, as planar tests need them.
        Degrees,
    };

    std::function<Position(const Position&)> place;
    /// How far an edge may stray from its true course, in the target's units. Zero moves only the
    /// vertices.
    double tolerance = 0;
    /// This is in the source's units. A longer edge could bend both ways, so it is halved unseen.
    double longestEdge = std::numeric_limits<double>::infinity();
    /// This is in the target's units. An edge so short bends by less than the tolerance.
    double straightEdge = 0;
    Target target = Target::Plane;
    /// Longitudes begin here for Target::Degrees.
    double west = -180;
};

/// The result has no system, and is never a box. Throws where an edge is torn apart.
Geometry mapped(Resources& resources, const Geometry& geometry, const Mapping& mapping);

} // namespace simfil
