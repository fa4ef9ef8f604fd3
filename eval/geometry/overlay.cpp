#include "eval/geometry/overlay.hpp"

namespace simfil {
namespace {

GeosGeometry united(const GeosContext& geos, std::vector<GeosGeometry> parts) {
    if (parts.size() == 1) return std::move(parts[0]);
    return geos.own(GEOSUnaryUnion_r(
        geos.handle(), geos.collect(GEOS_GEOMETRYCOLLECTION, std::move(parts)).get()));
}

/// GEOS 3.11 cannot overlay a collection of mixed dimensions, so that is taken apart.
std::vector<GeosGeometry> operandsOf(Resources& resources, const GeosContext& geos,
                                     const Geometry& geometry) {
    GeosGeometry whole = geos.repair(resources, geometry);
    std::vector<GeosGeometry> operands;
    if (GEOSGeomTypeId_r(geos.handle(), whole.get()) != GEOS_GEOMETRYCOLLECTION) {
        operands.push_back(std::move(whole));
        return operands;
    }
    constexpr std::array multiTypes{GEOS_MULTIPOINT, GEOS_MULTILINESTRING, GEOS_MULTIPOLYGON};
    for (std::size_t dimension = 0; dimension < multiTypes.size(); ++dimension) {
        std::vector<GeosGeometry> members;
        for (const GEOSGeometry* member : geos.membersOf(whole.get())) {
            if (std::cmp_equal(GEOSGeom_getDimensions_r(geos.handle(), member), dimension))
                members.push_back(geos.own(GEOSGeom_clone_r(geos.handle(), member)));
        }
        if (!members.empty())
            operands.push_back(geos.collect(multiTypes[dimension], std::move(members)));
    }
    return operands;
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

/// A line that is not fit is halved, and the buffers of its halves are united.
GeosGeometry bufferOfLine(Resources& resources, const GeosContext& geos,
                          std::span<const Position> line, double width, int segmentsPerQuadrant) {
    resources.budget.spend(stepsPerGeosPoint * line.size());
    resources.session.checkInterrupt();
    if (isFitToBuffer(line))
        return geos.own(
            GEOSBuffer_r(geos.handle(), geos.path(line).get(), width, segmentsPerQuadrant));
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
    const std::vector<GeosGeometry> others = operandsOf(resources, geos, b);
    std::vector<GeosGeometry> shared;
    for (const GeosGeometry& own : operandsOf(resources, geos, a)) {
        for (const GeosGeometry& other : others)
            keepUnlessEmpty(geos, shared,
                            geos.own(GEOSIntersection_r(geos.handle(), own.get(), other.get())));
    }
    return geos.convertBack(resources, united(geos, std::move(shared)).get());
}

Geometry differenceOf(Resources& resources, const Geometry& a, const Geometry& b) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    const std::vector<GeosGeometry> others = operandsOf(resources, geos, b);
    std::vector<GeosGeometry> left;
    for (GeosGeometry& own : operandsOf(resources, geos, a)) {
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
    forEachSimplePart(geometry, [&](const Geometry& part) {
        hasUnfitLine = hasUnfitLine || !isFitToBuffer(part.positions);
    });
    if (!hasUnfitLine || width <= 0) return geos.convertBack(resources, inOneGo(geometry).get());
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
