#include "eval/projection/metres.hpp"

#include "eval/geometry/geodesic.hpp"
#include "eval/geometry/outline.hpp"
#include "eval/geometry/overlay.hpp"
#include "eval/projection/mapping.hpp"
#include "eval/projection/transform.hpp"

#include <GeographicLib/AzimuthalEquidistant.hpp>
#include <numeric>

namespace simfil {
namespace {

/// A chord then falls short of its arc by 0.05% of the radius.
constexpr int arcSegmentsPerQuadrant = 24;
/// This is a share of the buffer's width.
constexpr double bufferTolerance = 5e-4;
/// Within so many degrees of its centre, an equidistant map errs by 0.1% at most.
constexpr double longestRun = 3;
/// A step is less than a hemisphere with its run, so that a ring's smaller side is its inside.
constexpr double widestStep = 9e6;

/// Grows a geometry in degrees by buffering short runs of its edges, each on a map around its
/// start.
class MetricBuffer {
public:
    MetricBuffer(Resources& resources, double width, double west)
        : resources_(resources), width_(width), west_(west), margin_(resources.session) {}

    /// Gives everything within the width of its points, lines and rings.
    Geometry marginOf(const Geometry& geometry) {
        const auto stay = [](const Position& at) { return Position{at.x, at.y}; };
        forEachPath(geometry, [&](std::span<const Position> path) {
            const Arena::Mark mark = resources_.arena.mark();
            addPath(mapped(resources_, lineThrough(path), {stay, longestRun, longestRun / 2})
                        .positions);
            resources_.arena.rewind(mark);
        });
        return margin_.finish(resources_);
    }

private:
    Geometry lineThrough(std::span<const Position> path) {
        return makeSimple(resources_,
                          path.size() == 1 ? GeometryType::Point : GeometryType::LineString, path);
    }

    void addPath(std::span<const Position> path) {
        std::size_t start = 0;
        for (std::size_t i = 1; i + 1 < path.size(); ++i) {
            if (std::hypot(path[i].x - path[start].x, path[i].y - path[start].y) < longestRun)
                continue;
            addRun(path.subspan(start, i + 1 - start));
            start = i;
        }
        addRun(path.subspan(start));
    }

    void addRun(std::span<const Position> run) {
        const GeographicLib::AzimuthalEquidistant map;
        const Position centre = run[0];
        const auto onMap = [&](const Position& at) {
            resources_.budget.spend(stepsPerGeodesic);
            Position placed;
            map.Forward(centre.y, centre.x, at.y, at.x, placed.x, placed.y);
            return placed;
        };
        const auto onEarth = [&](const Position& at) {
            resources_.budget.spend(stepsPerGeodesic);
            Position placed;
            map.Reverse(centre.y, centre.x, at.x, at.y, placed.y, placed.x);
            return placed;
        };
        const double tolerance = std::max(width_ * bufferTolerance, 1e-5);
        const Geometry flat =
            bufferOf(resources_, mapped(resources_, lineThrough(run), {onMap, tolerance}), width_,
                     arcSegmentsPerQuadrant);
        if (flat.isEmpty()) return;
        margin_.add(resources_, mapped(resources_, flat,
                                       {onEarth, tolerance / shortestDegree, 200'000, 0,
                                        Mapping::Target::Degrees, west_}));
    }

    Resources& resources_;
    double width_;
    double west_;
    GeometryUnion margin_;
};

Geometry areasOf(Resources& resources, const Geometry& geometry) {
    GeometryUnion areas(resources.session);
    forEachSimplePart(geometry, [&](const Geometry& part) {
        if (part.hasArea) areas.add(resources, part);
    });
    return areas.finish(resources);
}

/// Leaves out the stretches along the map's border, which are no border on the earth if the area
/// goes on at the other side.
Geometry borderOf(Resources& resources, const Geometry& areas, double west) {
    const bool spansGlobe = areas.envelope.minX <= west && areas.envelope.maxX >= west + 360;
    const auto isSeam = [&](const Position& a, const Position& b) {
        return spansGlobe && ((a.x == b.x && (a.x == west || a.x == west + 360)) ||
                              (a.y == b.y && std::abs(a.y) == 90));
    };
    std::vector<Geometry> lines;
    forEachPath(areas, [&](std::span<const Position> ring) {
        for (std::size_t start = 0, end = 1; end <= ring.size(); ++end) {
            if (end < ring.size() && !isSeam(ring[end - 1], ring[end])) continue;
            if (end - start > 1)
                lines.push_back(makeSimple(resources, GeometryType::LineString,
                                           ring.subspan(start, end - start)));
            start = end;
        }
    });
    return makeComposite(resources, GeometryType::MultiLineString,
                         resources.arena.copyArray<Geometry>(lines));
}

Geometry grown(Resources& resources, const Geometry& degrees, double metres, double west) {
    const Geometry areas = areasOf(resources, degrees);
    MetricBuffer buffer(resources, std::abs(metres), west);
    if (metres == 0 || (metres < 0 && areas.isEmpty())) return areas;
    if (metres < 0) {
        const Geometry margin = buffer.marginOf(borderOf(resources, areas, west));
        return margin.isEmpty() ? areas : differenceOf(resources, areas, margin);
    }
    GeometryUnion all(resources.session);
    for (const Geometry& part : {areas, buffer.marginOf(degrees)}) {
        if (!part.isEmpty()) all.add(resources, part);
    }
    return all.finish(resources);
}

/// Tells whether the system's map goes on across the date line at that latitude, as those of Fiji
/// and the poles do.
bool spansDateLine(Resources& resources, System system, double latitude) {
    const auto imageAt = [&](double x) {
        return transformed(resources, makePoint(resources, {x, latitude}), system).positions[0];
    };
    try {
        const auto [east, west] = std::pair(imageAt(179.99999), imageAt(-179.99999));
        return std::hypot(east.x - west.x, east.y - west.y) < 1000;
    } catch (const Error& error) {
        if (error.fault() != Fault::Evaluation) throw;
        return false;
    }
}

bool reachesSeam(const Geometry& degrees, double metres, double west) {
    const Envelope reach = expandByMetres(degrees.envelope, std::max(metres, 0.0));
    return reach.minX <= west || reach.maxX >= west + 360;
}

/// Parts that were cut apart at a seam in degrees meet again on a map, but only up to rounding.
Geometry withSeamClosed(Resources& resources, const Geometry& projected) {
    constexpr double widerThanRounding = 1e-4;
    return bufferOf(resources, projected, widerThanRounding, 1).declaredIn(projected.system);
}

} // namespace

double distanceInMetres(Resources& resources, const Geometry& a, const Geometry& b) {
    const Operands degrees = inDegrees(resources, {a, b});
    return geodesicDistance(resources, degrees.first, degrees.second);
}

double lengthInMetres(Resources& resources, const Geometry& geometry) {
    return geodesicLength(resources, inOpenDegrees(resources, geometry));
}

double areaInSquareMetres(Resources& resources, const Geometry& geometry) {
    return geodesicArea(resources, inOpenDegrees(resources, geometry));
}

Geometry bufferInMetres(Resources& resources, const Geometry& geometry, double metres) {
    Geometry result = broughtInto(resources, geometry, System::wgs84());
    requireDegrees(resources, result);
    // Some data sets count longitudes from 0 to 360.
    double west = result.envelope.maxX > 180 && result.envelope.minX >= 0 ? 0 : -180;
    const double width = std::clamp(metres, -halfAroundEarth * 1.01, halfAroundEarth * 1.01);
    bool isCutNeedlessly = geometry.system.isProjected() && reachesSeam(result, width, west) &&
                           spansDateLine(resources, geometry.system,
                                         std::midpoint(result.envelope.minY, result.envelope.maxY));
    if (isCutNeedlessly) {
        if (const Geometry turned = inDegreesFrom(resources, geometry, 0);
            !reachesSeam(turned, width, 0)) {
            result = turned;
            west = 0;
            isCutNeedlessly = false;
        }
    }
    const int steps = std::max(static_cast<int>(std::ceil(std::abs(width) / widestStep)), 1);
    for (int step = 0; step < steps && !result.isEmpty(); ++step)
        result = grown(resources, result, width / steps, west);
    result.system = degreesFor(geometry.system, {});
    if (result.isEmpty()) return result;
    const Geometry& placed = broughtInto(resources, result, geometry.system);
    return isCutNeedlessly ? withSeamClosed(resources, placed) : placed;
}

} // namespace simfil
