#pragma once

#include "eval/base/one_of.hpp"
#include "eval/base/resources.hpp"
#include "eval/geometry/system.hpp"

#include <cmath>
#include <memory>
#include <optional>
#include <utility>

namespace simfil {

class PointSet;
class Outline;
struct Redrawings;

/// What has been built for the tests and measures of one geometry.
struct GeometryCache {
    /// This tells whether the geometry is known to be used many times. Others show it by a second
    /// use.
    bool isWorthFilling = false;
    std::shared_ptr<PointSet> points;
    std::shared_ptr<Outline> outline;
    std::shared_ptr<Redrawings> redrawings;
};

/// A vertex of a geometry. Z and M are NaN where there are none.
struct Position {
    double x = 0;
    double y = 0;
    double z = std::numeric_limits<double>::quiet_NaN();
    double m = std::numeric_limits<double>::quiet_NaN();

    [[nodiscard]] bool isAt(const Position& other) const { return x == other.x && y == other.y; }
};

/// A bounding box. By default it is empty, so that `include` can grow it.
struct Envelope {
    double minX = std::numeric_limits<double>::infinity();
    double minY = std::numeric_limits<double>::infinity();
    double maxX = -std::numeric_limits<double>::infinity();
    double maxY = -std::numeric_limits<double>::infinity();

    static Envelope of(const Position& at) { return {at.x, at.y, at.x, at.y}; }

    bool operator==(const Envelope&) const = default;

    [[nodiscard]] bool isEmpty() const { return minX > maxX; }
    [[nodiscard]] bool intersects(const Envelope& other) const {
        return minX <= other.maxX && other.minX <= maxX && minY <= other.maxY && other.minY <= maxY;
    }
    [[nodiscard]] bool covers(const Envelope& other) const {
        return minX <= other.minX && other.maxX <= maxX && minY <= other.minY && other.maxY <= maxY;
    }
    void include(const Envelope& other) {
        *this = {std::min(minX, other.minX), std::min(minY, other.minY), std::max(maxX, other.maxX),
                 std::max(maxY, other.maxY)};
    }
    void include(const Position& at) { include(of(at)); }
};

/// Longitudes may run to 360, as some data sets have them.
inline bool couldBeDegrees(const Envelope& envelope) {
    return Envelope{-360, -90, 360, 90}.covers(envelope);
}

/// A system together with where the data in it lies.
struct Whereabouts {
    System system;
    Envelope envelope;

    /// GeoJSON without a label is WGS 84 beside another system, unless that is projected and its
    /// data could be degrees too: then both lie around its origin. Any other system stays as it is.
    [[nodiscard]] System systemBeside(const Whereabouts& other) const;
};

/// The first seven are numbered as in WKB.
enum class GeometryType : std::uint8_t {
    Point = 1,
    LineString,
    Polygon,
    MultiPoint,
    MultiLineString,
    MultiPolygon,
    Collection,
    Box
};

/// What a type of geometry is called in queries, in GeoJSON and in WKT.
struct GeometryNames {
    std::string_view language;
    std::string_view geoJson;
    std::string_view wkt;
};

const GeometryNames& namesOf(GeometryType type);
std::optional<GeometryType> typeWithGeoJsonName(std::string_view name);

/// Readers and writers recurse once per level.
inline constexpr std::size_t maxGeometryNesting = 100;
void checkGeometryNesting(std::size_t depth);

/// Plain data in an arena, with finite coordinates and no empty parts.
struct Geometry {
    GeometryType type = GeometryType::Point;
    /// This tells whether there is a polygon in it, and one with a hole.
    bool hasArea = false;
    bool hasHoles = false;
    /// This tells whether it is the same for every document.
    bool isFixed = false;
    /// This is set on the whole; whoever takes a part out hands it on.
    System system;
    Envelope envelope;
    std::size_t pointCount = 0;
    /// Only a point or a line has positions of its own.
    std::span<const Position> positions;
    const Geometry* firstPart = nullptr;
    std::size_t partCount = 0;
    /// Only a lasting or a large geometry has one.
    GeometryCache* cache = nullptr;

    [[nodiscard]] Geometry declaredIn(System other) const {
        Geometry same = *this;
        same.system = other;
        return same;
    }
    [[nodiscard]] Whereabouts whereabouts() const { return {system, envelope}; }
    [[nodiscard]] bool isEmpty() const { return pointCount == 0; }
    [[nodiscard]] bool isMulti() const {
        using enum GeometryType;
        return isOneOf(type, MultiPoint, MultiLineString, MultiPolygon, Collection);
    }
    /// A polygon's rings, as closed lines; a box's polygon, or two across the date line; else the
    /// members.
    [[nodiscard]] std::span<const Geometry> parts() const { return {firstPart, partCount}; }
};

// These keep pointing to the positions and parts, which must lie in the arena.

/// Gives a point or a line; with no positions, an empty geometry of any type.
Geometry makeSimple(Resources& resources, GeometryType type, std::span<const Position> positions);
/// Closes the line if it is open.
Geometry makeRing(Resources& resources, std::span<const Position> positions);
/// Drops empty parts. A polygon whose shell is empty is empty.
Geometry makeComposite(Resources& resources, GeometryType type, std::span<Geometry> parts);
Geometry makePoint(Resources& resources, const Position& position);
Geometry makeBox(Resources& resources, std::span<const Envelope> halves);

/// Gives a box as the polygon or multipolygon that other formats know; any other geometry as it is.
Geometry withoutBox(const Geometry& geometry);
bool haveSameCoordinates(const Geometry& a, const Geometry& b);

/// Gives the geometry's `form` from its cache, or else built for this one use.
template <typename Form, typename... Arguments>
std::shared_ptr<Form> cachedForm(const Geometry& geometry,
                                 std::shared_ptr<Form> GeometryCache::* form,
                                 Arguments&... arguments) {
    GeometryCache* cache = geometry.cache;
    if (cache != nullptr && cache->*form) return cache->*form;
    auto made = std::make_shared<Form>(arguments..., geometry);
    if (cache != nullptr && std::exchange(cache->isWorthFilling, true)) cache->*form = made;
    return made;
}

/// Visits the points, lines, polygons and boxes that multi-geometries and collections are made of.
template <typename Visit>
void forEachSimplePart(const Geometry& geometry, const Visit& visit) {
    if (!geometry.isMulti()) return visit(geometry);
    for (const Geometry& part : geometry.parts()) forEachSimplePart(part, visit);
}

/// Visits the positions of each point, line and ring.
template <typename Visit>
void forEachPath(const Geometry& geometry, const Visit& visit) {
    if (!geometry.positions.empty()) visit(geometry.positions);
    for (const Geometry& part : geometry.parts()) forEachPath(part, visit);
}

} // namespace simfil
