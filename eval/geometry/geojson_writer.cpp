#include "eval/geometry/geojson.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

struct Ordinates {
    std::array<double, 4> numbers;
    std::size_t count;
};

/// GeoJSON's third number is a height, so a measure without one needs a zero before it.
Ordinates ordinatesOf(const Position& at) {
    const bool hasZ = !std::isnan(at.z);
    return {{at.x, at.y, hasZ ? at.z : 0, at.m}, !std::isnan(at.m) ? 4U : hasZ ? 3U : 2U};
}

template <typename Item, typename Append>
void appendJsonArray(std::string& out, std::span<const Item> items, const Append& append) {
    out += '[';
    for (const Item& item : items) {
        if (&item != items.data()) out += ',';
        append(item);
    }
    out += ']';
}

void appendCoordinates(Context& context, std::string& out, const Geometry& geometry) {
    const auto appendPosition = [&](const Position& at) {
        context.budget.spend(16);
        const auto [numbers, count] = ordinatesOf(at);
        appendJsonArray(out, std::span<const double>(numbers).first(count),
                        [&](double number) { appendFloat(out, number); });
    };
    if (geometry.positions.empty()) {
        appendJsonArray(out, geometry.parts(),
                        [&](const Geometry& part) { appendCoordinates(context, out, part); });
    } else if (geometry.type == GeometryType::Point) {
        appendPosition(geometry.positions[0]);
    } else {
        appendJsonArray(out, geometry.positions, appendPosition);
    }
}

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

void appendGeoJson(Context& context, std::string& out, const Geometry& geometry) {
    const Geometry plain = withoutBox(geometry);
    out.append(R"({"type":")").append(namesOf(plain.type).geoJson);
    if (plain.type == GeometryType::Collection) {
        out += R"(","geometries":)";
        appendJsonArray(out, plain.parts(),
                        [&](const Geometry& part) { appendGeoJson(context, out, part); });
    } else {
        out += R"(","coordinates":)";
        appendCoordinates(context, out, plain);
    }
    out += '}';
}

Value geoJsonOf(Context& context, const Geometry& geometry) {
    const Geometry plain = withoutBox(geometry);
    const bool isCollection = plain.type == GeometryType::Collection;
    const std::array entries{
        Value::ofString("type"), Value::ofString(namesOf(plain.type).geoJson),
        Value::ofString(isCollection ? "geometries" : "coordinates"),
        isCollection ? arrayFrom(context, plain.parts(),
                                 [&](const Geometry& part) { return geoJsonOf(context, part); })
                     : coordinatesOf(context, plain)};
    return makeObject(context, entries);
}

} // namespace simfil
