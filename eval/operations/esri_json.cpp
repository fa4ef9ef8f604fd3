#include "eval/operations/esri_json.hpp"

#include "eval/geometry/box_index.hpp"
#include "eval/geometry/relations.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/coordinates.hpp"
#include "eval/operations/shape_context.hpp"

#include <numeric>

namespace simfil {
namespace {

/// Tells whether its first elements that are not empty lead, through that many arrays, to a pair of
/// numbers.
bool startsWithPosition(Context& context, Value value, int arrays) {
    for (; arrays > 0; --arrays) {
        Value first;
        if (!value.is(Kind::Array)) return false;
        for (Cursor cursor = childrenOf(value); !cursor.atEnd();) {
            context.budget.spend(1);
            first = takeChild(context, value, cursor);
            if (!first.is(Kind::Array) || !childrenOf(first).atEnd()) break;
        }
        value = first;
    }
    Value x;
    Value y;
    return value.is(Kind::Array) && findChild(context, value, 0, x) &&
           findChild(context, value, 1, y) && x.isNumber() && y.isNumber();
}

double twiceArea(std::span<const Position> ring) {
    double sum = 0;
    for (std::size_t i = 2; i < ring.size(); ++i) {
        sum += ((ring[i - 1].x - ring[0].x) * (ring[i].y - ring[0].y)) -
               ((ring[i].x - ring[0].x) * (ring[i - 1].y - ring[0].y));
    }
    return std::isfinite(sum) ? std::abs(sum) : 0;
}

/// Rings come in any order, and not every writer winds them as Esri does. So a ring is a hole if
/// the smallest one around it is a shell.
Geometry polygonsOfRings(Context& context, std::span<const Geometry> rings) {
    /// One of Esri's rings, which may turn out to be a shell or a hole.
    struct Ring {
        Geometry outline;
        double area = 0;
        /// A shell lists itself and its holes here.
        std::vector<Geometry> own;
    };
    const auto polygonOf = [&](std::span<const Geometry> own) {
        return makeComposite(context, GeometryType::Polygon, context.arena.copyArray(own));
    };
    std::vector<Ring> all;
    BoxIndex index;
    for (const Geometry& ring : rings) {
        all.push_back({polygonOf({&ring, 1}), twiceArea(ring.positions), {}});
        index.add(ring.envelope);
    }
    std::vector<std::size_t> largestFirst(all.size());
    std::iota(largestFirst.begin(), largestFirst.end(), 0);
    std::ranges::sort(largestFirst, {}, [&](std::size_t i) { return std::pair(-all[i].area, i); });
    for (const std::size_t i : largestFirst) {
        Ring* around = nullptr;
        for (const std::size_t near : index.meeting(context.budget, rings[i].envelope)) {
            Ring& other = all[near];
            if (other.area > all[i].area && (around == nullptr || other.area < around->area) &&
                covers(context, other.outline, rings[i]))
                around = &other;
        }
        (around != nullptr && !around->own.empty() ? *around : all[i]).own.push_back(rings[i]);
    }
    std::erase_if(all, [](const Ring& ring) { return ring.own.empty(); });
    const std::span<Geometry> polygons = context.arena.allocateArray<Geometry>(all.size());
    std::ranges::transform(all, polygons.begin(), polygonOf, &Ring::own);
    return polygons.size() == 1 ? polygons[0]
                                : makeComposite(context, GeometryType::MultiPolygon, polygons);
}

/// Gives positions their true numbers, by the encoding of the geometry that they belong to.
class EsriDecoder {
public:
    EsriDecoder(Context& context, const Value& object)
        : context_(context), encoding_(esriEncodingOf(context, object)) {
        if (!isQuantized()) return;
        scale_ = pairIn("scale");
        origin_ = pairIn("translate");
        const Value corner = memberOf(context, encoding_.transform, Key("originPosition"));
        if (!corner.is(Kind::String) || corner.text() != "lowerLeft") scale_.y = -scale_.y;
    }

    Geometry point(const Position& at) { return makePoint(context_, placed(at)); }

    /// It takes the points of a multipoint, or the lines of a multiline.
    Geometry parts(const Geometry& read) {
        if (!isQuantized() && !encoding_.hasMeasureAlone()) return read;
        const std::span<Geometry> parts = context_.arena.copyArray(read.parts());
        Position sum;
        for (Geometry& part : parts) {
            if (part.type != GeometryType::Point) sum = {};
            const std::span<Position> path = context_.arena.copyArray(part.positions);
            for (Position& at : path) {
                if (encoding_.hasMeasureAlone()) std::swap(at.z, at.m);
                if (!isQuantized()) continue;
                // Each position is the step from the one before it.
                sum = {sum.x + at.x, sum.y + at.y, at.z, at.m};
                at = placed(sum);
            }
            part = makeSimple(context_, part.type, path);
        }
        return makeComposite(context_, read.type, parts);
    }

    [[nodiscard]] bool isQuantized() const { return !encoding_.transform.isNull(); }

private:
    Position pairIn(std::string_view name) {
        const Value pair = memberOf(context_, encoding_.transform, Key(name));
        Value x;
        Value y;
        if (!findChild(context_, pair, 0, x) || !findChild(context_, pair, 1, y) || !x.isNumber() ||
            !y.isNumber())
            fail("Esri's transform{} needs two numbers as its {}",
                 whereIs(context_, encoding_.transform), name);
        return {x.real(), y.real()};
    }

    [[nodiscard]] Position placed(Position at) const {
        if (!isQuantized()) return at;
        at.x = origin_.x + (at.x * scale_.x);
        at.y = origin_.y + (at.y * scale_.y);
        if (!std::isfinite(at.x) || !std::isfinite(at.y))
            fail("Esri's transform{} gives coordinates that are not finite",
                 whereIs(context_, encoding_.transform));
        return at;
    }

    Context& context_;
    EsriEncoding encoding_;
    Position scale_;
    Position origin_;
};

Geometry esriPoint(Context& context, const Value& object) {
    const auto ordinate = [&](std::string_view name) {
        const Value number = memberOf(context, object, Key(name));
        return number.isNumber() && std::isfinite(number.real())
                   ? number.real()
                   : std::numeric_limits<double>::quiet_NaN();
    };
    const double x = ordinate("x");
    const double y = std::isnan(x) ? x : ordinate("y");
    return std::isnan(y) ? Geometry()
                         : EsriDecoder(context, object).point({x, y, ordinate("z"), ordinate("m")});
}

Geometry esriRings(Context& context, const Value& object, const Value& array) {
    EsriDecoder decoder(context, object);
    // Steps cannot be closed as a ring before they are added up.
    const GeometryType type =
        decoder.isQuantized() ? GeometryType::MultiLineString : GeometryType::Polygon;
    const std::span<Geometry> rings =
        context.arena.copyArray(decoder.parts(readCoordinates(context, type, array)).parts());
    for (Geometry& ring : rings) {
        if (ring.positions.size() < 3)
            fail("malformed coordinates{}: a ring needs at least 3 positions",
                 whereIs(context, array));
        ring = makeRing(context, ring.positions);
    }
    return polygonsOfRings(context, rings);
}

Geometry esriArrays(Context& context, const Value& object) {
    using enum GeometryType;
    if (const Value points = memberOf(context, object, Key("points"));
        startsWithPosition(context, points, 1))
        return EsriDecoder(context, object).parts(readCoordinates(context, MultiPoint, points));
    if (const Value paths = memberOf(context, object, Key("paths"));
        startsWithPosition(context, paths, 2)) {
        const Geometry lines =
            EsriDecoder(context, object).parts(readCoordinates(context, MultiLineString, paths));
        return lines.partCount == 1 ? lines.parts()[0] : lines;
    }
    if (const Value rings = memberOf(context, object, Key("rings"));
        startsWithPosition(context, rings, 2))
        return esriRings(context, object, rings);
    for (const std::string_view name : {"curvePaths", "curveRings"}) {
        if (startsWithPosition(context, memberOf(context, object, Key(name)), 2))
            fail("Esri's {}{} cannot be read; ask the service for returnTrueCurves=false", name,
                 whereIs(context, object));
    }
    return {};
}

} // namespace

Geometry readEsriGeometry(Context& context, const Value& object) {
    if (const Geometry point = esriPoint(context, object); !point.isEmpty()) return point;
    return esriArrays(context, object);
}

bool isEsriFeatureSet(Context& context, const Value& object) {
    return !memberOf(context, object, Key("geometryType")).isNull() ||
           !memberOf(context, object, Key("spatialReference")).isNull();
}

} // namespace simfil
