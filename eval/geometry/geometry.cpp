#include "eval/geometry/geometry.hpp"

#include <array>

namespace simfil {
namespace {

constexpr auto geometryNames = std::to_array<GeometryNames>({
    {"point", "Point", "POINT"},
    {"linestring", "LineString", "LINESTRING"},
    {"polygon", "Polygon", "POLYGON"},
    {"multipoint", "MultiPoint", "MULTIPOINT"},
    {"multilinestring", "MultiLineString", "MULTILINESTRING"},
    {"multipolygon", "MultiPolygon", "MULTIPOLYGON"},
    {"geometrycollection", "GeometryCollection", "GEOMETRYCOLLECTION"},
    {"bbox", "", ""},
});

Geometry through(GeometryType type, std::span<const Position> positions) {
    Geometry geometry;
    geometry.type = type;
    geometry.positions = positions;
    geometry.pointCount = positions.size();
    for (const Position& position : positions) geometry.envelope.include(position);
    return geometry;
}

void addCache(Resources& resources, Geometry& geometry) {
    constexpr std::size_t fewestCachedPoints = 64;
    geometry.isFixed = resources.isFixed;
    if (!resources.isLasting && geometry.pointCount < fewestCachedPoints) return;
    geometry.cache = &resources.arena.own(std::make_shared<GeometryCache>(), sizeof(GeometryCache));
    geometry.cache->isWorthFilling = resources.isLasting;
}

} // namespace

const GeometryNames& namesOf(GeometryType type) {
    return geometryNames[static_cast<std::size_t>(type) - 1];
}

std::optional<GeometryType> typeWithGeoJsonName(std::string_view name) {
    const auto* found = std::ranges::find(geometryNames, name, &GeometryNames::geoJson);
    if (name.empty() || found == geometryNames.end()) return std::nullopt;
    return static_cast<GeometryType>(found - geometryNames.begin() + 1);
}

void checkGeometryNesting(std::size_t depth) {
    if (depth > maxGeometryNesting) {
        fail<Fault::Document>("geometry nesting is deeper than the limit of {}",
                              maxGeometryNesting);
    }
}

Geometry makeSimple(Resources& resources, GeometryType type, std::span<const Position> positions) {
    Geometry geometry = through(type, positions);
    addCache(resources, geometry);
    return geometry;
}

Geometry makeRing(Resources& resources, std::span<const Position> positions) {
    if (positions.empty() || positions.front().isAt(positions.back())) {
        return through(GeometryType::LineString, positions);
    }
    const std::span<Position> closed =
        resources.arena.allocateArray<Position>(positions.size() + 1);
    *std::ranges::copy(positions, closed.begin()).out = positions.front();
    return through(GeometryType::LineString, closed);
}

Geometry makeComposite(Resources& resources, GeometryType type, std::span<Geometry> parts) {
    const bool isPolygon = type == GeometryType::Polygon;
    if (isPolygon && !parts.empty() && parts.front().isEmpty()) parts = {};
    Geometry geometry;
    geometry.type = type;
    geometry.firstPart = parts.data();
    geometry.partCount = parts.size() - std::ranges::remove_if(parts, &Geometry::isEmpty).size();
    geometry.hasArea = isPolygon;
    geometry.hasHoles = isPolygon && geometry.partCount > 1;
    for (const Geometry& part : geometry.parts()) {
        geometry.envelope.include(part.envelope);
        geometry.pointCount += part.pointCount;
        geometry.hasArea = geometry.hasArea || part.hasArea;
        geometry.hasHoles = geometry.hasHoles || part.hasHoles;
    }
    addCache(resources, geometry);
    return geometry;
}

Geometry makePoint(Resources& resources, const Position& position) {
    return makeSimple(resources, GeometryType::Point, {resources.arena.make(position), 1});
}

Geometry makeBox(Resources& resources, std::span<const Envelope> halves) {
    const std::span<Geometry> polygons = resources.arena.allocateArray<Geometry>(halves.size());
    for (std::size_t i = 0; i < halves.size(); ++i) {
        const auto [west, south, east, north] = halves[i];
        const std::array<Position, 5> corners{
            {{west, south}, {east, south}, {east, north}, {west, north}, {west, south}}};
        Geometry* ring =
            resources.arena.make(makeRing(resources, resources.arena.copyArray<Position>(corners)));
        polygons[i] = makeComposite(resources, GeometryType::Polygon, {ring, 1});
    }
    return makeComposite(resources, GeometryType::Box, polygons);
}

System Whereabouts::systemBeside(const Whereabouts& other) const {
    if (system != System::impliedByGeoJson() || !couldBeDegrees(envelope)) return system;
    if (!other.system.differsFromWgs84() && other.system != System::unusable()) return system;
    const bool liesAroundOrigin =
        !other.system.isAngular() && !other.envelope.isEmpty() && couldBeDegrees(other.envelope);
    return liesAroundOrigin ? system : System::wgs84();
}

Geometry withoutBox(const Geometry& geometry) {
    if (geometry.type != GeometryType::Box) return geometry;
    if (geometry.partCount == 1) return geometry.parts()[0].declaredIn(geometry.system);
    Geometry halves = geometry;
    halves.type = GeometryType::MultiPolygon;
    return halves;
}

bool haveSameCoordinates(const Geometry& a, const Geometry& b) {
    return a.type == b.type && std::ranges::equal(a.positions, b.positions, &Position::isAt) &&
           std::ranges::equal(a.parts(), b.parts(), haveSameCoordinates);
}

} // namespace simfil
