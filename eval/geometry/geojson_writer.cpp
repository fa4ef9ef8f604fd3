#include "eval/base/number_text.hpp"
#include "eval/geometry/geojson.hpp"
#include "eval/geometry/system_label.hpp"

namespace simfil {
namespace {

template <typename Item, typename Append>
void appendJsonArray(std::string& out, std::span<const Item> items, const Append& append) {
    out += '[';
    for (const Item& item : items) {
        if (&item != items.data()) out += ',';
        append(item);
    }
    out += ']';
}

void appendCoordinates(Resources& resources, std::string& out, const Geometry& geometry) {
    const auto appendPosition = [&](const Position& at) {
        resources.budget.spend(16);
        const auto [numbers, count] = ordinatesOf(at);
        appendJsonArray(out, std::span<const double>(numbers).first(count),
                        [&](double number) { appendFloat(out, number); });
    };
    if (geometry.positions.empty()) {
        appendJsonArray(out, geometry.parts(),
                        [&](const Geometry& part) { appendCoordinates(resources, out, part); });
    } else if (geometry.type == GeometryType::Point) {
        appendPosition(geometry.positions[0]);
    } else {
        appendJsonArray(out, geometry.positions, appendPosition);
    }
}

} // namespace

void appendGeoJson(Resources& resources, std::string& out, const Geometry& geometry,
                   System around) {
    const Geometry plain = withoutBox(geometry);
    out.append(R"({"type":")").append(namesOf(plain.type).geoJson);
    if (plain.type == GeometryType::Collection) {
        out += R"(","geometries":)";
        appendJsonArray(out, plain.parts(), [&](const Geometry& part) {
            appendGeoJson(resources, out, part.declaredIn({}));
        });
    } else {
        out += R"(","coordinates":)";
        appendCoordinates(resources, out, plain);
    }
    if (!plain.system.isNone()) out += crsMemberFor(plain.system, around);
    out += '}';
}

} // namespace simfil
