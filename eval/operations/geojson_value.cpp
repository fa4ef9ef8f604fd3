#include "eval/geometry/geojson.hpp"
#include "eval/operations/containers.hpp"

namespace simfil {

namespace {

template <typename Item, typename Convert>
Value arrayFrom(Context& context, std::span<const Item> items, const Convert& convert) {
    context.budget.spend(items.size());
    const std::span<Value> values = context.arena.allocateArray<Value>(items.size());
    std::ranges::transform(items, values.begin(), convert);
    return Value::ofArray(values);
}

Value coordinatesOf(Context& context, const Geometry& geometry) {
    const auto positionOf = [&](const Position& at) {
        const auto [numbers, count] = ordinatesOf(at);
        return arrayFrom(context, std::span<const double>(numbers).first(count), Value::ofFloat);
    };
    if (geometry.positions.empty()) {
        return arrayFrom(context, geometry.parts(),
                         [&](const Geometry& part) { return coordinatesOf(context, part); });
    }
    return geometry.type == GeometryType::Point
               ? positionOf(geometry.positions[0])
               : arrayFrom(context, geometry.positions, positionOf);
}

} // namespace

Value geoJsonOf(Context& context, const Geometry& geometry) {
    const Geometry plain = withoutBox(geometry);
    const bool isCollection = plain.type == GeometryType::Collection;
    const bool isProjected = plain.system.isProjected();
    const std::array entries{
        Value::ofString("type"),
        Value::ofString(namesOf(plain.type).geoJson),
        Value::ofString(isCollection ? "geometries" : "coordinates"),
        isCollection ? arrayFrom(context, plain.parts(),
                                 [&](const Geometry& part) {
                                     return geoJsonOf(context, part.declaredIn({}));
                                 })
                     : coordinatesOf(context, plain),
        Value::ofString("crs"),
        isProjected ? Value::ofString(context.arena.copy(plain.system.name())) : Value()};
    return makeObject(context, std::span(entries).first(isProjected ? 6 : 4));
}

} // namespace simfil
