#pragma once

#include "eval/geometry/geometry.hpp"

#include <array>
#include <vector>

namespace simfil {

inline constexpr std::size_t stepsPerGeodesic = 128;

inline Position partWay(const Position& from, const Position& to, double share) {
    return {std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)};
}

/// Measures on the WGS 84 ellipsoid.
double metresBetween(Resources& resources, const Position& a, const Position& b);

/// The edges of a geometry in degrees as they lie on the ellipsoid, in a tree of bounding volumes.
class Outline {
public:
    Outline(Resources& resources, const Geometry& geometry);

    /// Gives the least distance from a vertex of either to an edge of the other.
    double metresTo(Resources& resources, const Outline& other) const;

private:
    /// A point in space, in metres from the centre of the earth.
    using Vector = std::array<double, 3>;

    /// Everything within `radius` of the straight line between two points.
    struct Capsule {
        Vector from{};
        Vector to{};
        double radius = 0;
    };

    /// A piece of an edge so short that the distance to a point has one minimum along it.
    struct Stretch {
        Position from;
        Position to;
        Capsule inSpace;
        /// Its length in metres is no more than this.
        double reach = 0;
    };

    /// Its stretches lie in the capsule, and also within `radius` of the centre.
    struct Node {
        std::size_t begin = 0;
        std::size_t end = 0;
        /// The first child follows its parent. A leaf has neither.
        std::size_t secondChild = 0;
        Capsule capsule;
        Position centre;
        Vector centreInSpace{};
        double radius = 0;
    };

    class Search;

    static double distanceToAxis(const Vector& point, const Capsule& capsule);
    void addNode(Resources& resources, std::size_t begin, std::size_t end);

    std::vector<Stretch> stretches_;
    std::vector<Node> nodes_;
};

} // namespace simfil
