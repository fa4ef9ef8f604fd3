#include "eval/geometry/geojson.hpp"
#include "eval/geometry/system_label.hpp"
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
    const std::string label = labelFor(plain.system);
    const std::array entries{Value::ofString("type"),
                             Value::ofString(namesOf(plain.type).geoJson),
                             Value::ofString(isCollection ? "geometries" : "coordinates"),
                             isCollection
                                 ? arrayFrom(context, plain.parts(),
                                             [&](const Geometry& part) {
                                                 return geoJsonOf(context, part.declaredIn({}));
                                             })
                                 : coordinatesOf(context, plain),
                             Value::ofString("crs"),
                             Value::ofString(context.arena.copy(label))};
    return makeObject(context, std::span(entries).first(label.empty() ? 4 : 6));
}

} // namespace simfil
