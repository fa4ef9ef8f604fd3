#include "eval/geometry/overlay_operand.hpp"

#include "eval/geometry/area_sketch.hpp"

namespace simfil {
namespace {

/// Adds each run of segments that meet the box as a line of its own.
void addRunsNear(Resources& resources, const PathTree& line, const Envelope& box,
                 std::vector<GeosGeometry>& runs) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    const std::vector<PathTree::Stretch> stretches = line.stretchesAround(resources.budget, box);
    const auto isNear = [&](const PathTree::Stretch& stretch) {
        return line.envelopeOf(stretch).intersects(box);
    };
    for (auto first = std::ranges::find_if(stretches, isNear); first != stretches.end();) {
        const auto end = std::find_if_not(first, stretches.end(), isNear);
        const std::size_t count = std::prev(end)->last - first->first + 1;
        resources.budget.spend(stepsPerGeosPoint * count);
        runs.push_back(geos.path(line.positions().subspan(first->first, count)));
        first = std::find_if(end, stretches.end(), isNear);
    }
}

} // namespace

std::vector<GeosGeometry> operandsOf(Resources& resources, const Geometry& geometry) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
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

IndexedOperands::IndexedOperands(Resources& resources, const Geometry& geometry) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    for (const GeosGeometry& whole : operandsOf(resources, geometry)) {
        Operand operand;
        operand.dimension = GEOSGeom_getDimensions_r(geos.handle(), whole.get());
        for (const GEOSGeometry* member : geos.membersOf(whole.get())) {
            if (geos.truth(GEOSisEmpty_r(geos.handle(), member))) continue;
            const std::vector<const GEOSGeometry*> paths =
                operand.dimension == 2 ? geos.ringsOf(member) : std::vector{member};
            for (const GEOSGeometry* path : paths)
                operand.add(geos.positionsOf(resources, path), path != paths[0]);
        }
        if (!operand.paths.empty()) operands_.push_back(std::move(operand));
    }
}

std::vector<GeosGeometry> IndexedOperands::near(Resources& resources, const Envelope& box) {
    std::vector<GeosGeometry> near;
    near.reserve(operands_.size());
    for (Operand& operand : operands_) near.push_back(operand.near(resources, box));
    return near;
}

void IndexedOperands::Operand::add(std::vector<Position> positions, bool asHole) {
    if (positions.empty()) return;
    const PathTree& path = paths.emplace_back(std::move(positions));
    index.add(path.envelopeOf(path.whole()));
    isHole.push_back(asHole);
}

/// The result is never empty, since GEOS would then pass the other operand on without noding it.
GeosGeometry IndexedOperands::Operand::near(Resources& resources, const Envelope& box) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    const std::vector<std::size_t> found = index.meeting(resources.budget, box);
    if (dimension == 2) {
        // A hole lies in its shell, so it is found only after that.
        std::vector<PolygonRings> polygons;
        for (const std::size_t ring : found) {
            if (!isHole[ring]) polygons.emplace_back();
            polygons.back().push_back(&paths[ring]);
        }
        if (polygons.empty()) polygons.push_back({paths.data()});
        return sketchOfAreas(resources, polygons, box);
    }
    std::vector<GeosGeometry> parts;
    for (const std::size_t path : found) addRunsNear(resources, paths[path], box, parts);
    if (parts.empty())
        parts.push_back(geos.path(paths[0].positions().first(dimension == 0 ? 1 : 2)));
    return geos.collect(dimension == 0 ? GEOS_MULTIPOINT : GEOS_MULTILINESTRING, std::move(parts));
}

} // namespace simfil
