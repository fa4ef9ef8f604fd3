// Making geometries, and the tests between them.
#include "eval/builtins/spatial.hpp"
#include "eval/builtins/registry.hpp"

#include "eval/builtins/arguments.hpp"
#include "eval/builtins/comparison.hpp"
#include "eval/builtins/folds.hpp"
#include "eval/geometry/relations.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/shape_reader.hpp"

namespace simfil {
namespace {

Value shapeOf(Context& context, Arguments arguments) {
    const Geometry* geometry = readShape(context, arguments[0]);
    return geometry != nullptr ? Value::ofGeometry(*geometry) : Value();
}

ExpressionId lowerShape(CallSite& site) {
    return site.reading(
        site.count() == 0 ? site.current() : site.argument(0),
        [&](ExpressionId source) { return asShape(site.builder(), source); }, Meaning::Shape);
}

/// Gives an array of the simple parts, where there can be more than one.
Value listParts(Context& context, Arguments arguments) {
    if (arguments[0].isNull() || !arguments[0].geometry().isMulti()) return arguments[0];
    std::size_t count = 0;
    forEachSimplePart(arguments[0].geometry(), [&](const Geometry&) { ++count; });
    context.budget.spend(count);
    const std::span<Value> parts = context.arena.allocateArray<Value>(count);
    Value* next = parts.data();
    const System system = arguments[0].geometry().system;
    forEachSimplePart(arguments[0].geometry(), [&](const Geometry& part) {
        *next++ = part.system == system ? Value::ofGeometry(part)
                                        : keepGeometry(context, part.declaredIn(system));
    });
    return Value::ofArray(parts);
}

bool nextPart(Context&, Arguments arguments, std::uint64_t& position, Value& out) {
    const Arguments parts = arguments[0].is(Kind::Array) ? arguments[0].items() : arguments;
    if (position == parts.size()) return false;
    out = parts[position++];
    return true;
}

ExpressionId lowerGeo(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    Primitive each = site.primitive(nullptr);
    each.generator = nextPart;
    each.alwaysYields = true;
    const Primitive list{.name = site.name(),
                         .function = listParts,
                         .cost = Cost::Costly,
                         .meaning = Meaning::Parts};
    return builder.call(each, {builder.call(list, {lowerShape(site)})});
}

double coordinateFor(std::string_view user, const Value& value) {
    if (!value.isNumber() || std::isinf(value.real())) {
        failArgument(user, "finite numbers as coordinates", value);
    }
    return value.real();
}

Value pointAt(Context& context, Arguments xy) {
    return keepGeometry(context, makePoint(context, {coordinateFor("point()", xy[0]),
                                                     coordinateFor("point()", xy[1])}));
}

Value boxBetween(Context& context, Arguments corners) {
    const auto at = [&](std::size_t index) { return coordinateFor("bbox()", corners[index]); };
    const auto [x1, y1, x2, y2] = std::array{at(0), at(1), at(2), at(3)};
    const bool crossesDateLine = 180 >= x1 && x1 > 0 && 0 > x2 && x2 >= -180 && y1 <= y2;
    if (crossesDateLine) {
        return keepGeometry(context, makeBox(context, std::array{Envelope{x1, y1, 180, y2},
                                                                 Envelope{-180, y1, x2, y2}}));
    }
    return keepGeometry(context,
                        makeBox(context, std::array{Envelope{std::min(x1, x2), std::min(y1, y2),
                                                             std::max(x1, x2), std::max(y1, y2)}}));
}

/// The positions are in the system of the first point that has one.
std::pair<std::span<const Position>, System> positionsFrom(Context& context, std::string_view user,
                                                           std::span<const Value> items,
                                                           std::size_t fewest) {
    CommonSystem common;
    context.budget.spend(items.size());
    const std::span<Position> positions = context.arena.allocateArray<Position>(items.size());
    std::size_t count = 0;
    for (std::size_t i = 0; i < items.size(); ++i) {
        if (items[i].isNumber()) {
            if (++i == items.size()) {
                fail("{} needs its numbers in pairs of x and y, but one is left over", user);
            }
            positions[count++] = {coordinateFor(user, items[i - 1]), coordinateFor(user, items[i])};
            continue;
        }
        const Geometry* point = items[i].is(Kind::Array) || items[i].is(Kind::Bool)
                                    ? nullptr
                                    : readShape(context, items[i]);
        if (point == nullptr || point->type != GeometryType::Point) {
            failArgument(user, "numbers in pairs, or points", items[i]);
        }
        positions[count++] = common.admit(context, *point).positions[0];
    }
    if (count < fewest) fail("{} needs at least {} positions, but got {}", user, fewest, count);
    return {positions.first(count), common.system()};
}

Value lineThrough(Context& context, Arguments items) {
    const auto [positions, system] = positionsFrom(context, "linestring()", items, 2);
    return keepGeometry(
        context, makeSimple(context, GeometryType::LineString, positions).declaredIn(system));
}

Value polygonThrough(Context& context, Arguments items) {
    const auto [positions, system] = positionsFrom(context, "polygon()", items, 3);
    Geometry* ring = context.arena.make(makeRing(context, positions));
    return keepGeometry(
        context, makeComposite(context, GeometryType::Polygon, {ring, 1}).declaredIn(system));
}

template <ScalarFunction Make>
ExpressionId fromAllValues(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    const auto make = [](Context& context, Arguments arguments) {
        return unlessNull<Make>(context, arguments[0].items());
    };
    return builder.call(site.primitive(make, Cost::Costly),
                        {builder.collect(builder.sequence(site.arguments()), Form::FoldWithNulls)});
}

using Relation = bool (*)(Resources&, const Geometry&, const Geometry&);

bool isDisjoint(Resources& resources, const Geometry& a, const Geometry& b) {
    return !intersects(resources, a, b);
}
bool isWithin(Resources& resources, const Geometry& a, const Geometry& b) {
    return covers(resources, b, a);
}

template <Relation Holds>
Value relate(Context& context, Arguments pair, FixedOperand fixed) {
    if (pair[0].isNull() || pair[1].isNull()) return Value::ofBool(false);
    const Operands given{pair[0].geometry(), pair[1].geometry()};
    const Operands aligned = given.arePlainlyAligned() ? given : inAnySystem(context, given, fixed);
    return Value::ofBool(Holds(context, aligned.first, aligned.second));
}

template <Relation Holds>
constexpr auto lowerRelation = onTwoShapes<relate<Holds>>;

Value areSpatial(Context& context, Arguments pair) {
    if (pair[0].is(Kind::Geometry) || pair[1].is(Kind::Geometry)) return Value::ofBool(true);
    if (!pair[0].is(Kind::Object)) return Value::ofBool(false);
    const std::string_view name = geoJsonTypeOf(context, pair[0]);
    return Value::ofBool(typeWithGeoJsonName(name) || name == "FeatureCollection" ||
                         !memberOf(context, pair[0], Key("geometry")).isNull());
}

ExpressionId lowerContains(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    const ExpressionId left = site.argument(0);
    const ExpressionId right = site.argument(1);
    const Primitive covering{.name = "covers", .cost = Cost::Costly, .meaning = Meaning::Meets};
    if (builder[left].primitive.yieldsGeometries || builder[right].primitive.yieldsGeometries) {
        return callOnShapes<relate<covers>>(builder, covering, left, right);
    }
    return builder.withEach(left, [&](ExpressionId whole) {
        return builder.withEach(right, [&](ExpressionId part) {
            const ExpressionId isSpatial = builder.call(
                {.name = "is spatial", .function = areSpatial, .meaning = Meaning::IsSpatial},
                {whole, part});
            return builder.condition(isSpatial,
                                     callOnShapes<relate<covers>>(builder, covering, whole, part),
                                     containsItem(builder, whole, part));
        });
    });
}

} // namespace

Value keepGeometry(Context& context, const Geometry& geometry) {
    return geometry.isEmpty() ? Value() : Value::ofGeometry(*context.arena.make(geometry));
}

ExpressionId asShape(ExpressionBuilder& builder, ExpressionId values) {
    const Primitive shape{.name = "shape",
                          .function = shapeOf,
                          .cost = Cost::Costly,
                          .yieldsGeometries = true,
                          .meaning = Meaning::Shape};
    return builder[values].primitive.yieldsGeometries ? values : builder.call(shape, {values});
}

std::span<const Builtin> spatialBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"geo",
         Function,
         takes(0, 1),
         lowerGeo,
         "geo([x])",
         "The geometry of x or of the current node, one value for each part.",
         "geo('MULTIPOINT (1 2, 3 4)') as string",
         {.meaning = Meaning::Parts, .yieldsGeometries = true}},
        {"shape",
         Function,
         takes(0, 1),
         lowerShape,
         "shape([x])",
         "The same geometry as one value.",
         "typeof shape('MULTIPOINT (1 2, 3 4)')",
         {.meaning = Meaning::Shape, .yieldsGeometries = true}},
        {"point",
         Function,
         takes(2),
         strict<pointAt, Cost::Costly>,
         "point(x, y)",
         "A point; in degrees, longitude comes first.",
         "point(8.5, 47.4)",
         {.meaning = Meaning::FromCoordinates, .yieldsGeometries = true}},
        {"linestring",
         Function,
         takes(1, Arity::many),
         fromAllValues<lineThrough>,
         "linestring(x, y, ...)",
         "A line through numbers in pairs, or through points.",
         "linestring(0, 0, point(3, 4)) as string",
         {.meaning = Meaning::FromCoordinates,
          .yieldsGeometries = true,
          .intake = Intake::Gathers}},
        {"polygon",
         Function,
         takes(1, Arity::many),
         fromAllValues<polygonThrough>,
         "polygon(x, y, ...)",
         "A polygon through numbers in pairs or points; its ring closes itself.",
         "polygon(0, 0, 4, 0, 0, 3) as string",
         {.meaning = Meaning::FromCoordinates,
          .yieldsGeometries = true,
          .intake = Intake::Gathers}},
        {"bbox",
         Function,
         takes(4),
         strict<boxBetween, Cost::Costly>,
         "bbox(x1, y1, x2, y2)",
         "A box; from an eastern x1 to a western x2 it crosses the date line.",
         "point(-179, 0) within bbox(170, -5, -170, 5)",
         {.meaning = Meaning::FromCoordinates, .yieldsGeometries = true}},
        {"within",
         Infix,
         takes(2),
         lowerRelation<isWithin>,
         "a within b",
         "Whether no point of a lies outside b; the boundary is inside.",
         "point(1, 1) within bbox(0, 0, 1, 1)",
         {.meaning = Meaning::Meets}},
        {"contains",
         Infix,
         takes(2),
         lowerContains,
         "a contains b",
         "Of geometries, b within a; else whether a string holds the text or an array the element.",
         "arr('minibus', array('minibus')) contains 'bus'",
         {.meaning = Meaning::Contains}},
        {"intersects",
         Infix,
         takes(2),
         lowerRelation<intersects>,
         "a intersects b",
         "Whether they share a point.",
         "linestring(0, 0, 5, 5) intersects bbox(1, 1, 2, 2)",
         {.meaning = Meaning::Meets}},
        {"disjoint",
         Infix,
         takes(2),
         lowerRelation<isDisjoint>,
         "a disjoint b",
         "Whether they share no point.",
         "point(3, 3) disjoint bbox(0, 0, 1, 1)",
         {.meaning = Meaning::Disjoint}},
        {"touches",
         Infix,
         takes(2),
         lowerRelation<touches>,
         "a touches b",
         "Whether they meet only at their boundaries.",
         "bbox(0, 0, 1, 1) touches bbox(1, 0, 2, 1)",
         {.meaning = Meaning::Meets}},
        {"crosses",
         Infix,
         takes(2),
         lowerRelation<crosses>,
         "a crosses b",
         "Whether one passes through the other.",
         "linestring(0, 0, 2, 2) crosses linestring(0, 2, 2, 0)",
         {.meaning = Meaning::Meets}},
        {"overlaps",
         Infix,
         takes(2),
         lowerRelation<overlaps>,
         "a overlaps b",
         "Whether two of the same dimension share some, but not all, of each.",
         "bbox(0, 0, 2, 2) overlaps bbox(1, 1, 3, 3)",
         {.meaning = Meaning::Meets}},
    });
    return table;
}

} // namespace simfil
