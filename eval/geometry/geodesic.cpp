#include "eval/geometry/geodesic.hpp"

#include "eval/geometry/relations.hpp"

#include <GeographicLib/Geocentric.hpp>
#include <GeographicLib/Geodesic.hpp>
#include <GeographicLib/PolygonArea.hpp>

#include <array>
#include <numbers>
#include <utility>

namespace simfil {
namespace {

constexpr std::size_t stepsPerGeodesic = 128;
/// Bounds on a degree of latitude anywhere; the first also on a degree of longitude at the equator.
constexpr double shortestDegree = 110'500;
constexpr double longestDegree = 111'700;

void requireDegrees(const Geometry& geometry) {
    if (couldBeDegrees(geometry.envelope)) return;
    forEachPath(geometry, [](std::span<const Position> path) {
        for (const Position& at : path) {
            if (couldBeDegrees({at.x, at.y, at.x, at.y})) continue;
            fail("the coordinates ({}, {}) cannot be degrees of longitude and latitude, in that "
                 "order; distance, area and length work in any units",
                 at.x, at.y);
        }
    });
}

double metresBetween(Context& context, const Position& a, const Position& b) {
    context.budget.spend(stepsPerGeodesic);
    double metres = 0;
    GeographicLib::Geodesic::WGS84().Inverse(a.y, a.x, b.y, b.x, metres);
    return metres;
}

Position partWay(const Position& from, const Position& to, double share) {
    return {std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)};
}

/// A geodesic cannot follow a box's edge around half the globe or more, so that one gets more
/// vertices.
template <typename Visit>
void forEachEdge(std::span<const Position> path, bool isBox, const Visit& visit) {
    for (std::size_t i = 1; i < path.size(); ++i) {
        const int pieces = isBox && std::abs(path[i].x - path[i - 1].x) >= 180 ? 3600 : 1;
        for (int piece = 0; piece < pieces; ++piece) {
            visit(partWay(path[i - 1], path[i], 1.0 * piece / pieces),
                  partWay(path[i - 1], path[i], (piece + 1.0) / pieces));
        }
    }
}

double ringArea(Context& context, const Geometry& ring, bool isBox) {
    GeographicLib::PolygonArea polygon(GeographicLib::Geodesic::WGS84());
    forEachEdge(ring.positions, isBox, [&](const Position& from, const Position&) {
        context.budget.spend(stepsPerGeodesic);
        polygon.AddPoint(from.y, from.x);
    });
    double perimeter = 0;
    double area = 0;
    // Winding says nothing, so a ring encloses the smaller side; only a box is known to run
    // counter-clockwise.
    const bool mayBeLargerSide = isBox && ring.envelope.maxX - ring.envelope.minX >= 180 &&
                                 ring.envelope.maxY > ring.envelope.minY;
    polygon.Compute(false, !mayBeLargerSide, perimeter, area);
    const bool isWholeGlobe = mayBeLargerSide && ring.envelope.covers({-180, -90, 180, 90});
    return isWholeGlobe ? GeographicLib::Geodesic::WGS84().EllipsoidArea() : std::abs(area);
}

/// A stretch of outline so short that the distance to a point has one minimum along it.
struct Stretch {
    Position from;
    Position to;
    std::array<double, 3> fromInSpace{};
    /// At least its length in metres.
    double reach = 0;
};

std::vector<Stretch> stretchesOf(Context& context, const Geometry& geometry) {
    std::vector<Stretch> stretches;
    const auto add = [&](const Position& from, const Position& to) {
        context.budget.spend(16);
        context.arena.checkRoomFor(stretches.size() * sizeof(Stretch));
        Stretch& stretch = stretches.emplace_back(
            Stretch{from, to, {}, std::hypot(to.x - from.x, to.y - from.y) * longestDegree});
        auto& [x, y, z] = stretch.fromInSpace;
        GeographicLib::Geocentric::WGS84().Forward(from.y, from.x, 0, x, y, z);
    };
    forEachPath(geometry, [&](std::span<const Position> path) {
        forEachEdge(path, false, [&](const Position& from, const Position& to) {
            const int pieces = 1 + static_cast<int>(std::hypot(to.x - from.x, to.y - from.y));
            for (int piece = 0; piece < pieces; ++piece) {
                add(partWay(from, to, 1.0 * piece / pieces),
                    partWay(from, to, (piece + 1.0) / pieces));
            }
        });
        add(path.back(), path.back());
    });
    return stretches;
}

double chordBetween(const Stretch& a, const Stretch& b) {
    const auto squared = [&](std::size_t axis) {
        return (a.fromInSpace[axis] - b.fromInSpace[axis]) *
               (a.fromInSpace[axis] - b.fromInSpace[axis]);
    };
    return std::sqrt(squared(0) + squared(1) + squared(2));
}

/// By golden-section search.
double metresToStretch(Context& context, const Position& point, const Stretch& stretch) {
    const auto metresAt = [&](double share) {
        return metresBetween(context, point, partWay(stretch.from, stretch.to, share));
    };
    double low = 0;
    double high = 1;
    double inner = std::numbers::phi - 1;
    double atInner = metresAt(inner);
    while (std::abs(high - low) * stretch.reach > 1e-4) {
        const double probe = std::lerp(inner, low, 2 - std::numbers::phi);
        if (const double atProbe = metresAt(probe); atProbe < atInner) {
            high = std::exchange(inner, probe);
            atInner = atProbe;
        } else {
            low = std::exchange(high, probe);
        }
    }
    return atInner;
}

/// The least of `best` and the distances from the start of any of `points` to any of `stretches`.
double nearestApproach(Context& context, std::span<const Stretch> points,
                       std::span<const Stretch> stretches, double best) {
    for (const Stretch& point : points) {
        context.budget.spend(stretches.size() / 4);
        for (const Stretch& stretch : stretches) {
            // The straight line through the earth is cheap, and the way over it is at least as
            // long as an arc with the least curvature that the ellipsoid has.
            constexpr double flattestDiameter = 2 * 6'399'600;
            const double chord = chordBetween(point, stretch);
            if (chord - stretch.reach >= best ||
                (flattestDiameter * std::asin(chord / flattestDiameter)) - stretch.reach >= best) {
                continue;
            }
            const double toStart = metresBetween(context, point.from, stretch.from);
            best = std::min(best, toStart);
            if (toStart - stretch.reach < best) {
                best = std::min(best, metresToStretch(context, point.from, stretch));
            }
        }
    }
    return best;
}

} // namespace

double geodesicDistance(Context& context, const Geometry& a, const Geometry& b) {
    requireDegrees(a);
    requireDegrees(b);
    if (a.type == GeometryType::Point && b.type == GeometryType::Point) {
        return metresBetween(context, a.positions[0], b.positions[0]);
    }
    if (intersects(context, a, b)) return 0;
    const std::vector<Stretch> left = stretchesOf(context, a);
    const std::vector<Stretch> right = stretchesOf(context, b);
    // A good first guess lets the search pass over nearly every pair.
    const auto nearestTo = [](const Stretch& target, const std::vector<Stretch>& among) {
        return std::ranges::min(
            among, {}, [&](const Stretch& stretch) { return chordBetween(stretch, target); });
    };
    const Stretch onLeft = nearestTo(nearestTo(left[0], right), left);
    const double guess = metresBetween(context, onLeft.from, nearestTo(onLeft, right).from);
    return nearestApproach(context, right, left, nearestApproach(context, left, right, guess));
}

double geodesicLength(Context& context, const Geometry& geometry) {
    requireDegrees(geometry);
    double metres = 0;
    forEachPath(geometry, [&](std::span<const Position> path) {
        forEachEdge(path, geometry.type == GeometryType::Box,
                    [&](const Position& from, const Position& to) {
                        metres += metresBetween(context, from, to);
                    });
    });
    return metres;
}

double geodesicArea(Context& context, const Geometry& geometry) {
    requireDegrees(geometry);
    double area = 0;
    forEachSimplePart(geometry, [&](const Geometry& simple) {
        const bool isBox = simple.type == GeometryType::Box;
        for (const Geometry& part : simple.parts()) {
            const bool isHole = !isBox && &part != simple.firstPart;
            area += (isHole ? -1 : 1) * ringArea(context, isBox ? part.parts()[0] : part, isBox);
        }
    });
    return area;
}

bool couldBeDegrees(const Envelope& envelope) {
    return Envelope{-360, -90, 360, 90}.covers(envelope);
}

Envelope expandByMetres(const Envelope& envelope, double metres) {
    const double degrees = metres / shortestDegree;
    Envelope box{-360, envelope.minY - degrees, 360, envelope.maxY + degrees};
    const double farthestLatitude = std::max(-box.minY, box.maxY);
    if (farthestLatitude >= 89) return box;
    const double longitudes = degrees / std::cos(farthestLatitude * std::numbers::pi / 180);
    box.minX = envelope.minX - longitudes;
    box.maxX = envelope.maxX + longitudes;
    return box;
}

std::string_view geodesicLibraryVersion() { return GEOGRAPHICLIB_VERSION_STRING; }

} // namespace simfil
