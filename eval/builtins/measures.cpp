// Functions of geometries.
#include "eval/builtins/arguments.hpp"
#include "eval/builtins/folds.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/builtins/spatial.hpp"
#include "eval/expression/call_site.hpp"
#include "eval/geometry/geodesic.hpp"
#include "eval/geometry/geos.hpp"
#include "eval/geometry/overlay.hpp"
#include "eval/geometry/relations.hpp"
#include "eval/operations/shape_reader.hpp"

namespace simfil {
namespace {

/// GEOS's own default.
constexpr int segmentsPerQuadrant = 8;

/// The first `Geometries` arguments are read as by `shape`.
template <ScalarFunction Function, std::size_t Geometries = 1>
ExpressionId onShapes(CallSite& site) {
    std::vector<ExpressionId> arguments = site.arguments();
    for (std::size_t i = 0; i < Geometries; ++i) {
        arguments[i] = asShape(site.builder(), arguments[i]);
    }
    return site.builder().call(site.primitive(unlessNull<Function>, Cost::Costly),
                               std::move(arguments));
}

template <double (*Measure)(Resources&, const Geometry&, const Geometry&)>
Value measureBetween(Context& context, Arguments pair) {
    return Value::ofFloat(Measure(context, pair[0].geometry(), pair[1].geometry()));
}

template <double (*Measure)(Resources&, const Geometry&)>
Value measureOf(Context& context, Arguments arguments) {
    return Value::ofFloat(Measure(context, arguments[0].geometry()));
}

template <auto GeosMeasure>
double measureWithGeos(Resources& resources, const Geometry& geometry) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    double measure = 0;
    geos.require(GeosMeasure(geos.handle(), geos.convert(resources, geometry).get(), &measure) !=
                 0);
    return measure;
}

Value unlessEmpty(Context& context, const Geometry& geometry) {
    return geometry.isEmpty() ? Value() : Value::ofGeometry(*context.arena.make(geometry));
}

Value fromGeos(Context& context, GEOSGeometry* result) {
    const GeosContext& geos = context.session.shared<GeosContext>();
    return unlessEmpty(context, geos.convertBack(context, geos.own(result).get()));
}

template <Geometry (*Overlay)(Resources&, const Geometry&, const Geometry&)>
Value overlayOf(Context& context, Arguments pair) {
    return unlessEmpty(context, Overlay(context, pair[0].geometry(), pair[1].geometry()));
}

Value hullOf(Context& context, Arguments arguments) {
    return unlessEmpty(context, convexHullOf(context, arguments[0].geometry()));
}

Value uniteItems(Context& context, Arguments arguments) {
    GeometryUnion all(context.session);
    for (const Value& item : arguments[0].items()) {
        if (const Geometry* geometry = readShape(context, item)) all.add(context, *geometry);
    }
    return unlessEmpty(context, all.finish(context));
}

ExpressionId lowerUnion(CallSite& site) {
    return site.builder().call(site.primitive(uniteItems, Cost::Costly),
                               {site.builder().collect(valuesArgument(site))});
}

double distanceFor(std::string_view user, const Value& value) {
    if (!value.isNumber() || std::isinf(value.real())) {
        failArgument(user, "a finite distance", value);
    }
    return value.real();
}

Value centroidOf(Context& context, Arguments arguments) {
    const GeosContext& geos = context.session.shared<GeosContext>();
    return fromGeos(
        context,
        GEOSGetCentroid_r(geos.handle(), geos.convert(context, arguments[0].geometry()).get()));
}

Value bufferOf(Context& context, Arguments arguments) {
    const GeosContext& geos = context.session.shared<GeosContext>();
    const double width = distanceFor("buffer()", arguments[1]);
    context.budget.spend(4096);
    return fromGeos(context,
                    GEOSBuffer_r(geos.handle(), geos.repair(context, arguments[0].geometry()).get(),
                                 width, segmentsPerQuadrant));
}

Value simplified(Context& context, Arguments arguments) {
    const GeosContext& geos = context.session.shared<GeosContext>();
    const double tolerance = distanceFor("simplify()", arguments[1]);
    return fromGeos(context, GEOSTopologyPreserveSimplify_r(
                                 geos.handle(),
                                 geos.convert(context, arguments[0].geometry()).get(), tolerance));
}

Value envelopeOf(Context& context, Arguments arguments) {
    const Envelope& box = arguments[0].geometry().envelope;
    const bool isPoint = box.minX == box.maxX && box.minY == box.maxY;
    return Value::ofGeometry(*context.arena.make(isPoint ? makePoint(context, {box.minX, box.minY})
                                                         : makeBox(context, {&box, 1})));
}

Value isValid(Context& context, Arguments arguments) {
    const GeosContext& geos = context.session.shared<GeosContext>();
    return Value::ofBool(geos.truth(
        GEOSisValid_r(geos.handle(), geos.convert(context, arguments[0].geometry()).get())));
}

} // namespace

std::span<const Builtin> measureBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"distance",
         Function,
         takes(2),
         onShapes<measureBetween<planarDistance>, 2>,
         "distance(a, b)",
         "Between the nearest points, in the data's units.",
         "distance(point(0, 0), point(3, 4))",
         {.meaning = Meaning::Distance}},
        {"area", Function, takes(1), onShapes<measureOf<measureWithGeos<GEOSArea_r>>>, "area(g)",
         "In the data's units.", "area(bbox(0, 0, 2, 3))"},
        {"length", Function, takes(1), onShapes<measureOf<measureWithGeos<GEOSLength_r>>>,
         "length(g)",
         "Of a line or an outline, in the data's units. For strings and arrays there is #.",
         "length(linestring(0, 0, 3, 4))"},
        {"distance_m",
         Function,
         takes(2),
         onShapes<measureBetween<geodesicDistance>, 2>,
         "distance_m(a, b)",
         "Between the nearest points, in metres on the WGS 84 ellipsoid.",
         "round(distance_m(point(0, 0), point(1, 0)))",
         {.meaning = Meaning::DistanceInMetres}},
        {"area_m2", Function, takes(1), onShapes<measureOf<geodesicArea>>, "area_m2(g)",
         "In square metres on the ellipsoid.", "round(area_m2(bbox(0, 0, 1, 1)) / 1e6)"},
        {"length_m", Function, takes(1), onShapes<measureOf<geodesicLength>>, "length_m(g)",
         "In metres on the ellipsoid.", "round(length_m(linestring(0, 0, 0, 1)))"},
        {"centroid",
         Function,
         takes(1),
         onShapes<centroidOf>,
         "centroid(g)",
         "The centre of mass.",
         "centroid(bbox(0, 0, 2, 4))...",
         {.yieldsGeometries = true}},
        {"envelope",
         Function,
         takes(1),
         onShapes<envelopeOf>,
         "envelope(g)",
         "The smallest box around it.",
         "area(envelope(linestring(0, 0, 3, 4)))",
         {.yieldsGeometries = true}},
        {"buffer",
         Function,
         takes(2),
         onShapes<bufferOf>,
         "buffer(g, distance)",
         "Everything within that distance, in the data's units.",
         "buffer(point(0, 0), 2) contains point(1, 1)",
         {.yieldsGeometries = true}},
        {"simplify",
         Function,
         takes(2),
         onShapes<simplified>,
         "simplify(g, distance)",
         "With fewer points, moved by at most that distance; rings stay rings.",
         "simplify(linestring(0, 0, 1, 0.1, 2, 0), 0.5) as string",
         {.yieldsGeometries = true}},
        {"intersection",
         Function,
         takes(2),
         onShapes<overlayOf<intersectionOf>, 2>,
         "intersection(a, b)",
         "What lies in both; null if nothing does.",
         "area(intersection(bbox(0, 0, 2, 2), bbox(1, 1, 3, 3)))",
         {.yieldsGeometries = true}},
        {"difference",
         Function,
         takes(2),
         onShapes<overlayOf<differenceOf>, 2>,
         "difference(a, b)",
         "What lies in a but not in b; null if nothing does.",
         "area(difference(bbox(0, 0, 2, 2), bbox(1, 1, 3, 3)))",
         {.yieldsGeometries = true}},
        {"union",
         Function,
         takes(1),
         lowerUnion,
         "union(values)",
         "All of them as one geometry.",
         "area(union(arr(bbox(0, 0, 2, 2), bbox(1, 1, 3, 3))))",
         {.yieldsGeometries = true}},
        {"convex_hull",
         Function,
         takes(1),
         onShapes<hullOf>,
         "convex_hull(g)",
         "The smallest convex geometry around it.",
         "area(convex_hull('MULTIPOINT (0 0, 4 0, 0 3, 1 1)'))",
         {.yieldsGeometries = true}},
        {"valid", Function, takes(1), onShapes<isValid>, "valid(g)",
         "Whether it is valid by OGC's rules.", "valid(polygon(0, 0, 4, 4, 4, 0, 0, 4))"},
    });
    return table;
}

} // namespace simfil
