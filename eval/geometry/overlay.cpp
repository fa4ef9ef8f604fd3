#include "eval/geometry/overlay.hpp"

#include "eval/geometry/overlay_operand.hpp"
#include "eval/geometry/point_set.hpp"

namespace simfil {
namespace {

GeosGeometry united(const GeosContext& geos, std::vector<GeosGeometry> parts) {
    if (parts.size() == 1) return std::move(parts[0]);
    return geos.own(GEOSUnaryUnion_r(
        geos.handle(), geos.collect(GEOS_GEOMETRYCOLLECTION, std::move(parts)).get()));
}

/// Gives operands that are right inside the box. The way depends on the geometry and the box alone,
/// so a cache changes no bit of an answer.
std::vector<GeosGeometry> operandsNear(Resources& resources, const Geometry& geometry,
                                       const Envelope& box) {
    constexpr std::size_t mostPointsTakenWhole = 256;
    if (geometry.pointCount <= mostPointsTakenWhole || box.covers(geometry.envelope))
        return operandsOf(resources, geometry);
    return cachedForm(geometry, &GeometryCache::points)->operands(resources).near(resources, box);
}

void keepUnlessEmpty(const GeosContext& geos, std::vector<GeosGeometry>& parts, GeosGeometry part) {
    if (!geos.truth(GEOSisEmpty_r(geos.handle(), part.get()))) parts.push_back(std::move(part));
}

/// GEOS 3.11 can drop the inside of a closed line's buffer, and its time for a winding line grows
/// much faster than the line's length.
bool isFitToBuffer(std::span<const Position> line) {
    constexpr std::size_t mostPositions = 32;
    return line.size() <= 2 || (line.size() <= mostPositions && !line.front().isAt(line.back()));
}

bool hasHole(const GeosContext& geos, const GeosGeometry& areas) {
    return std::ranges::any_of(geos.membersOf(areas.get()), [&](const GEOSGeometry* area) {
        return GEOSGetNumInteriorRings_r(geos.handle(), area) > 0;
    });
}

/// A line that is not fit is halved, and the buffers of its halves are united. So is one whose
/// buffer has a hole, since GEOS leaves false ones near the bends of a short line.
GeosGeometry bufferOfLine(Resources& resources, const GeosContext& geos,
                          std::span<const Position> line, double width, int segmentsPerQuadrant) {
    resources.budget.spend(stepsPerGeosPoint * line.size());
    resources.session.checkInterrupt();
    if (isFitToBuffer(line)) {
        GeosGeometry whole = geos.own(
            GEOSBuffer_r(geos.handle(), geos.path(line).get(), width, segmentsPerQuadrant));
        if (line.size() <= 2 || !hasHole(geos, whole)) return whole;
    }
    const std::size_t middle = line.size() / 2;
    const GeosGeometry first =
        bufferOfLine(resources, geos, line.first(middle + 1), width, segmentsPerQuadrant);
    const GeosGeometry second =
        bufferOfLine(resources, geos, line.subspan(middle), width, segmentsPerQuadrant);
    return geos.own(GEOSUnion_r(geos.handle(), first.get(), second.get()));
}

} // namespace

Geometry intersectionOf(Resources& resources, const Geometry& a, const Geometry& b) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    const std::vector<GeosGeometry> others = operandsNear(resources, b, a.envelope);
    std::vector<GeosGeometry> shared;
    for (const GeosGeometry& own : operandsNear(resources, a, b.envelope)) {
        for (const GeosGeometry& other : others)
            keepUnlessEmpty(geos, shared,
                            geos.own(GEOSIntersection_r(geos.handle(), own.get(), other.get())));
    }
    return geos.convertBack(resources, united(geos, std::move(shared)).get());
}

Geometry differenceOf(Resources& resources, const Geometry& a, const Geometry& b) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    const std::vector<GeosGeometry> others = operandsNear(resources, b, a.envelope);
    std::vector<GeosGeometry> left;
    for (GeosGeometry& own : operandsOf(resources, a)) {
        for (const GeosGeometry& other : others)
            own = geos.own(GEOSDifference_r(geos.handle(), own.get(), other.get()));
        keepUnlessEmpty(geos, left, std::move(own));
    }
    return geos.convertBack(resources, united(geos, std::move(left)).get());
}

Geometry convexHullOf(Resources& resources, const Geometry& geometry) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    // As paths, the vertices need no repair.
    std::vector<GeosGeometry> paths;
    resources.budget.spend(stepsPerGeosPoint * geometry.pointCount);
    forEachPath(geometry, [&](std::span<const Position> positions) {
        paths.push_back(geos.path(positions));
    });
    const GeosGeometry all = geos.collect(GEOS_GEOMETRYCOLLECTION, std::move(paths));
    return geos.convertBack(resources, geos.own(GEOSConvexHull_r(geos.handle(), all.get())).get());
}

Geometry bufferOf(Resources& resources, const Geometry& geometry, double width,
                  int segmentsPerQuadrant) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    resources.budget.spend(4096);
    const auto inOneGo = [&](const Geometry& whole) {
        return geos.own(GEOSBuffer_r(geos.handle(), geos.repair(resources, whole).get(), width,
                                     segmentsPerQuadrant));
    };
    bool hasUnfitLine = false;
    bool hasBend = false;
    forEachSimplePart(geometry, [&](const Geometry& part) {
        hasBend = hasBend || part.positions.size() > 2;
        hasUnfitLine = hasUnfitLine || !isFitToBuffer(part.positions);
    });
    if (!hasUnfitLine || width <= 0) {
        const GeosGeometry whole = inOneGo(geometry);
        if (!hasBend || width <= 0 || !hasHole(geos, whole))
            return geos.convertBack(resources, whole.get());
    }
    std::vector<GeosGeometry> buffers;
    forEachSimplePart(geometry, [&](const Geometry& part) {
        keepUnlessEmpty(
            geos, buffers,
            part.type == GeometryType::LineString
                ? bufferOfLine(resources, geos, part.positions, width, segmentsPerQuadrant)
                : inOneGo(part));
    });
    return geos.convertBack(resources, united(geos, std::move(buffers)).get());
}

void GeometryUnion::add(Resources& resources, const Geometry& geometry) {
    // What GEOS keeps for a geometry takes about as much room as this many points.
    constexpr std::size_t overhead = 8;
    pointCount_ += geometry.pointCount + overhead;
    resources.arena.checkRoomFor(pointCount_ * sizeof(Position));
    keepUnlessEmpty(geos_, parts_, geos_.repair(resources, geometry));
}

Geometry GeometryUnion::finish(Resources& resources) {
    const GeosGeometry all = geos_.collect(GEOS_GEOMETRYCOLLECTION, std::exchange(parts_, {}));
    return geos_.convertBack(resources,
                             geos_.own(GEOSUnaryUnion_r(geos_.handle(), all.get())).get());
}

} // namespace simfil
