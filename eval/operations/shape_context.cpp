#include "eval/operations/shape_context.hpp"

#include "eval/operations/containers.hpp"
#include "eval/operations/shape_reader.hpp"

#include <ranges>

namespace simfil {
namespace {

System systemOfValue(const Value& code) {
    return code.is(Kind::String) ? System::named(code.text())
                                 : System::ofCode(code.whole().value_or(0));
}

/// Such as `wkid`, or `name` under `properties`.
System firstSystemOf(Context& context, const Value& object, std::string_view first,
                     std::string_view second) {
    return systemOfValue(memberOf(context, object, Key(first)))
        .orElse(systemOfValue(memberOf(context, object, Key(second))));
}

bool leadsToGeometry(std::string_view key) {
    return key == "geometry" || key == "geometries" || key == "features";
}

} // namespace

System systemNamedIn(Context& context, const Value& object) {
    if (const Value crs = memberOf(context, object, crsKey); !crs.isNull()) {
        if (crs.is(Kind::String)) return System::named(crs.text());
        return firstSystemOf(context, memberOf(context, crs, Key("properties")), "name", "code");
    }
    const Value reference = memberOf(context, object, spatialReferenceKey);
    if (reference.isNull()) return {};
    const System system = firstSystemOf(context, reference, "latestWkid", "wkid");
    const Value description = memberOf(context, reference, Key("wkt"));
    return system.isNone() && description.is(Kind::String) && description.text().starts_with("PROJ")
               ? System::customProjection()
               : system;
}

System systemAround(Context& context, const Value& value) {
    Document* document = value.isStored()    ? &value.document()
                         : value.isLocated() ? context.document
                                             : nullptr;
    if (document == nullptr || value.node() == 0) return {};
    System system;
    bool isGeometryOfParent = true;
    for (const Document::Place& place :
         document->locate(context, value.node()) | std::views::reverse) {
        if (place.entry.start == place.entry.value) continue;
        const std::string_view key = document->readKey(context, place.entry.start);
        const Value parent = document->read(context, place.parent);
        if (key == "objects" && geoJsonTypeOf(context, parent) == "Topology") refuseTopoJson();
        isGeometryOfParent = isGeometryOfParent && leadsToGeometry(key);
        if (isGeometryOfParent && system.isNone()) system = systemNamedIn(context, parent);
    }
    return system;
}

bool hasKeyOfSystem(std::string_view json) {
    return std::ranges::any_of(
        std::array{crsKey.text, spatialReferenceKey.text, std::string_view("objects")},
        [&](std::string_view key) { return json.find(key) != std::string_view::npos; });
}

bool inheritsSystem(Context& context, const Value& value) {
    if (!value.isLocated()) {
        return value.isContainer() && !value.isStored() &&
               std::ranges::any_of(value.items(),
                                   [&](const Value& it) { return inheritsSystem(context, it); });
    }
    if (value.node() == 0 || !(value.isContainer() || value.is(Kind::String))) return false;
    const TextView& view = context.document->text();
    if (const auto key = view.keyBefore(value.node());
        key && !leadsToGeometry(view.key(context, *key)))
        return false;
    try {
        return !systemAround(context, value).isNone();
    } catch (const Error& error) {
        // TopoJSON is refused by what stands around a geometry, too.
        if (error.fault() != Fault::Evaluation) throw;
        return true;
    }
}

void refuseTopoJson() {
    fail("this is TopoJSON, which cannot be read as a geometry; convert it to GeoJSON first, as "
         "with ogr2ogr or topo2geo");
}

} // namespace simfil
