// Functions of geometries.
#include "eval/builtins/arguments.hpp"
#include "eval/builtins/folds.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/builtins/spatial.hpp"
#include "eval/expression/call_site.hpp"
#include "eval/geometry/geos.hpp"
#include "eval/geometry/overlay.hpp"
#include "eval/geometry/relations.hpp"
#include "eval/operations/shape_reader.hpp"
#include "eval/projection/metres.hpp"

namespace simfil {
namespace {

/// This is GEOS's own default.
constexpr int segmentsPerQuadrant = 8;

Value distanceOf(Context& context, Arguments pair, FixedOperand fixed) {
    if (pair[0].isNull() || pair[1].isNull()) return {};
    const Operands aligned = inOneSystem(context, {pair[0].geometry(), pair[1].geometry()}, fixed);
    return Value::ofFloat(planarDistance(context, aligned.first, aligned.second));
}

Value metresApart(Context& context, Arguments pair, FixedOperand) {
    if (pair[0].isNull() || pair[1].isNull()) return {};
    return Value::ofFloat(distanceInMetres(context, pair[0].geometry(), pair[1].geometry()));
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

/// What is made of the first argument stays in its system.
Value derived(Context& context, Arguments arguments, const Geometry& made) {
    return keepGeometry(context, made.declaredIn(arguments[0].geometry().system));
}

Value fromGeos(Context& context, Arguments arguments, GEOSGeometry* result) {
    const GeosContext& geos = context.session.shared<GeosContext>();
    return derived(context, arguments, geos.convertBack(context, geos.own(result).get()));
}

template <Geometry (*Overlay)(Resources&, const Geometry&, const Geometry&)>
Value overlayOf(Context& context, Arguments pair, FixedOperand fixed) {
    if (pair[0].isNull() || pair[1].isNull()) return {};
    const Operands aligned = inOneSystem(context, {pair[0].geometry(), pair[1].geometry()}, fixed);
    return keepGeometry(
        context, Overlay(context, aligned.first, aligned.second).declaredIn(aligned.system()));
}

Value hullOf(Context& context, Arguments arguments) {
    return derived(context, arguments, convexHullOf(context, arguments[0].geometry()));
}

Value uniteItems(Context& context, Arguments arguments) {
    GeometryUnion all(context.session);
    CommonSystem common;
    for (const Value& item : arguments[0].items()) {
        if (const Geometry* geometry = readShape(context, item))
            all.add(context, common.admit(context, *geometry));
    }
    return keepGeometry(context, all.finish(context).declaredIn(common.system()));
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
        context, arguments,
        GEOSGetCentroid_r(geos.handle(), geos.convert(context, arguments[0].geometry()).get()));
}

Value pointOnSurface(Context& context, Arguments arguments) {
    const GeosContext& geos = context.session.shared<GeosContext>();
    return fromGeos(
        context, arguments,
        GEOSPointOnSurface_r(geos.handle(), geos.repair(context, arguments[0].geometry()).get()));
}

Value madeValid(Context& context, Arguments arguments) {
    const GeosContext& geos = context.session.shared<GeosContext>();
    return fromGeos(context, arguments, geos.repair(context, arguments[0].geometry()).release());
}

Value buffered(Context& context, Arguments arguments) {
    return derived(context, arguments,
                   bufferOf(context, arguments[0].geometry(), distanceFor("buffer()", arguments[1]),
                            segmentsPerQuadrant));
}

Value bufferedInMetres(Context& context, Arguments arguments) {
    return keepGeometry(context, bufferInMetres(context, arguments[0].geometry(),
                                                distanceFor("buffer_m()", arguments[1])));
}

Value simplified(Context& context, Arguments arguments) {
    const GeosContext& geos = context.session.shared<GeosContext>();
    const double tolerance = distanceFor("simplify()", arguments[1]);
    return fromGeos(
        context, arguments,
        GEOSTopologyPreserveSimplify_r(
            geos.handle(), geos.convert(context, arguments[0].geometry()).get(), tolerance));
}

Value envelopeOf(Context& context, Arguments arguments) {
    const Envelope& box = arguments[0].geometry().envelope;
    const bool isPoint = box.minX == box.maxX && box.minY == box.maxY;
    return derived(context, arguments,
                   isPoint ? makePoint(context, {box.minX, box.minY})
                           : makeBox(context, {&box, 1}));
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
         onTwoShapes<distanceOf>,
         "distance(a, b)",
         "Between the nearest points, in the data's units.",
         "distance(point(0, 0), point(3, 4))",
         {.meaning = Meaning::Distance}},
        {"area", Function, takes(1), onShape<measureOf<measureWithGeos<GEOSArea_r>>>, "area(g)",
         "In the data's units.", "area(bbox(0, 0, 2, 3))"},
        {"length", Function, takes(1), onShape<measureOf<measureWithGeos<GEOSLength_r>>>,
         "length(g)",
         "Of a line or an outline, in the data's units. For strings and arrays there is #.",
         "length(linestring(0, 0, 3, 4))"},
        {"distance_m",
         Function,
         takes(2),
         onTwoShapes<metresApart>,
         "distance_m(a, b)",
         "Between the nearest points, in metres on the WGS 84 ellipsoid.",
         "round(distance_m(point(0, 0), point(1, 0)))",
         {.meaning = Meaning::DistanceInMetres}},
        {"area_m2", Function, takes(1), onShape<measureOf<areaInSquareMetres>>, "area_m2(g)",
         "In square metres on the ellipsoid.", "round(area_m2(bbox(0, 0, 1, 1)) / 1e6)"},
        {"length_m", Function, takes(1), onShape<measureOf<lengthInMetres>>, "length_m(g)",
         "In metres on the ellipsoid.", "round(length_m(linestring(0, 0, 0, 1)))"},
        {"centroid",
         Function,
         takes(1),
         onShape<centroidOf>,
         "centroid(g)",
         "The centre of mass.",
         "centroid(bbox(0, 0, 2, 4))...",
         {.yieldsGeometries = true}},
        {"point_on_surface",
         Function,
         takes(1),
         onShape<pointOnSurface>,
         "point_on_surface(g)",
         "A point that lies on it, which its centroid may not.",
         "point_on_surface(linestring(0, 0, 0, 4, 4, 4))...",
         {.yieldsGeometries = true}},
        {"envelope",
         Function,
         takes(1),
         onShape<envelopeOf>,
         "envelope(g)",
         "The smallest box around it.",
         "area(envelope(linestring(0, 0, 3, 4)))",
         {.yieldsGeometries = true}},
        {"buffer",
         Function,
         takes(2),
         onShape<buffered>,
         "buffer(g, distance)",
         "Everything within that distance, in the data's units.",
         "buffer(point(0, 0), 2) contains point(1, 1)",
         {.yieldsGeometries = true}},
        {"buffer_m",
         Function,
         takes(2),
         onShape<bufferedInMetres>,
         "buffer_m(g, metres)",
         "Everything within that many metres on the ellipsoid, true to 0.5%.",
         "buffer_m(point(25, 70), 1000) contains point(25.02, 70)",
         {.yieldsGeometries = true}},
        {"simplify",
         Function,
         takes(2),
         onShape<simplified>,
         "simplify(g, distance)",
         "With fewer points, moved by at most that distance; rings stay rings.",
         "simplify(linestring(0, 0, 1, 0.1, 2, 0), 0.5) as string",
         {.yieldsGeometries = true}},
        {"intersection",
         Function,
         takes(2),
         onTwoShapes<overlayOf<intersectionOf>>,
         "intersection(a, b)",
         "What lies in both; null if nothing does.",
         "area(intersection(bbox(0, 0, 2, 2), bbox(1, 1, 3, 3)))",
         {.yieldsGeometries = true}},
        {"difference",
         Function,
         takes(2),
         onTwoShapes<overlayOf<differenceOf>>,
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
         {.yieldsGeometries = true, .intake = Intake::Gathers}},
        {"convex_hull",
         Function,
         takes(1),
         onShape<hullOf>,
         "convex_hull(g)",
         "The smallest convex geometry around it.",
         "area(convex_hull('MULTIPOINT (0 0, 4 0, 0 3, 1 1)'))",
         {.yieldsGeometries = true}},
        {"valid", Function, takes(1), onShape<isValid>, "valid(g)",
         "Whether it is valid by OGC's rules.", "valid(polygon(0, 0, 4, 4, 4, 0, 0, 4))"},
        {"make_valid",
         Function,
         takes(1),
         onShape<madeValid>,
         "make_valid(g)",
         "The same place as a valid geometry.",
         "area(make_valid(polygon(0, 0, 4, 4, 4, 0, 0, 4)))",
         {.yieldsGeometries = true}},
    });
    return table;
}

} // namespace simfil
