#include "eval/geometry/geodesic.hpp"

#include "eval/geometry/outline.hpp"
#include "eval/geometry/relations.hpp"

#include <GeographicLib/Geodesic.hpp>
#include <GeographicLib/PolygonArea.hpp>

#include <array>
#include <numbers>
#include <utility>

namespace simfil {
namespace {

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

double ringArea(Resources& resources, const Geometry& ring, bool isBox) {
    GeographicLib::PolygonArea polygon(GeographicLib::Geodesic::WGS84());
    forEachEdge(ring.positions, isBox, [&](const Position& from, const Position&) {
        resources.budget.spend(stepsPerGeodesic);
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

} // namespace

void requireDegrees(Resources& resources, const Geometry& geometry) {
    if (geometry.system == System::unusable()) {
        fail("the coordinate system has no EPSG code, and its definition names a file or is not "
             "WKT, so it cannot be transformed; "
             "with_crs(geo(), code) declares one, and distance, area and length work in any units");
    }
    if (couldBeDegrees(geometry.envelope)) return;
    resources.budget.spend(geometry.pointCount);
    const char* cause = geometry.system == System::undefined()
                            ? "the layer's coordinate system is undefined, and "
                            : "";
    forEachPath(geometry, [&](std::span<const Position> path) {
        for (const Position& at : path) {
            if (couldBeDegrees(Envelope::of(at))) continue;
            fail("{}the coordinates ({}, {}) cannot be degrees of longitude and latitude, in that "
                 "order; with_crs(g, code) declares a system, and distance, area and length work "
                 "in any units",
                 cause, at.x, at.y);
        }
    });
}

double geodesicDistance(Resources& resources, const Geometry& a, const Geometry& b) {
    requireDegrees(resources, a);
    requireDegrees(resources, b);
    if (a.type == GeometryType::Point && b.type == GeometryType::Point) {
        return metresBetween(resources, a.positions[0], b.positions[0]);
    }
    if (intersects(resources, a, b)) return 0;
    return cachedForm(a, &GeometryCache::outline, resources)
        ->metresTo(resources, *cachedForm(b, &GeometryCache::outline, resources));
}

double geodesicLength(Resources& resources, const Geometry& geometry) {
    double metres = 0;
    forEachPath(geometry, [&](std::span<const Position> path) {
        forEachEdge(path, geometry.type == GeometryType::Box,
                    [&](const Position& from, const Position& to) {
                        metres += metresBetween(resources, from, to);
                    });
    });
    return metres;
}

double geodesicArea(Resources& resources, const Geometry& geometry) {
    double area = 0;
    forEachSimplePart(geometry, [&](const Geometry& simple) {
        const bool isBox = simple.type == GeometryType::Box;
        for (const Geometry& part : simple.parts()) {
            const bool isHole = !isBox && &part != simple.firstPart;
            area += (isHole ? -1 : 1) * ringArea(resources, isBox ? part.parts()[0] : part, isBox);
        }
    });
    return area;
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
