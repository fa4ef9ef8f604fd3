#include "eval/operations/shape_context.hpp"

#include "eval/geometry/system_label.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/shape_reader.hpp"

#include <ranges>

namespace simfil {
namespace {

System systemOfValue(const Value& code) {
    return code.is(Kind::String) ? systemOfLabel(code.text())
                                 : System::ofCode(code.whole().value_or(0));
}

/// Reads members such as `wkid`, or `name` under `properties`.
System firstSystemOf(Context& context, const Value& object, std::string_view first,
                     std::string_view second) {
    return systemOfValue(memberOf(context, object, Key(first)))
        .orElse(systemOfValue(memberOf(context, object, Key(second))));
}

/// Visits the objects that the node is a geometry of, nearest first.
void forEachHolder(Context& context, const Value& value, const auto& visit) {
    Document* document = value.isStored()    ? &value.document()
                         : value.isLocated() ? context.document
                                             : nullptr;
    if (document == nullptr || value.node() == 0) return;
    bool isGeometryOfParent = true;
    for (const Document::Place& place :
         document->locate(context, value.node()) | std::views::reverse) {
        if (place.entry.start == place.entry.value) continue;
        const std::string_view key = document->readKey(context, place.entry.start);
        const Value parent = document->read(context, place.parent);
        if (key == "objects" && geoJsonTypeOf(context, parent) == "Topology") refuseTopoJson();
        isGeometryOfParent = isGeometryOfParent && leadsToGeometry(key);
        if (isGeometryOfParent) visit(parent);
    }
}

Value quantizationIn(Context& context, const Value& object) {
    const Value transform = memberOf(context, object, transformKey);
    const bool isOne = memberOf(context, transform, Key("scale")).is(Kind::Array) &&
                       memberOf(context, transform, Key("translate")).is(Kind::Array);
    return isOne ? transform : Value();
}

} // namespace

bool leadsToGeometry(std::string_view key) {
    return key == "geometry" || key == "geometries" || key == "features";
}

System systemNamedIn(Context& context, const Value& object) {
    if (const Value crs = memberOf(context, object, crsKey); !crs.isNull()) {
        if (crs.is(Kind::String)) return systemOfLabel(crs.text());
        return firstSystemOf(context, memberOf(context, crs, Key("properties")), "name", "code");
    }
    const Value reference = memberOf(context, object, spatialReferenceKey);
    if (reference.isNull()) return {};
    const System system = firstSystemOf(context, reference, "latestWkid", "wkid");
    const Value definition = memberOf(context, reference, Key("wkt"));
    if (!system.isNone() || !definition.is(Kind::String)) return system;
    return System::ofDefinition(definition.text())
        .orElse(definition.text().starts_with("PROJ") ? System::unusable() : System());
}

System systemAround(Context& context, const Value& value) {
    System system;
    forEachHolder(context, value, [&](const Value& holder) {
        if (system.isNone()) system = systemNamedIn(context, holder);
    });
    return system;
}

EsriEncoding esriEncodingOf(Context& context, const Value& object) {
    EsriEncoding encoding;
    const auto fillFrom = [&](const Value& holder) {
        if (encoding.hasM.isNull()) encoding.hasM = memberOf(context, holder, hasMKey);
        if (encoding.hasZ.isNull()) encoding.hasZ = memberOf(context, holder, hasZKey);
        if (encoding.transform.isNull()) encoding.transform = quantizationIn(context, holder);
    };
    fillFrom(object);
    forEachHolder(context, object, fillFrom);
    return encoding;
}

std::string membersKeeping(Context& context, const EsriEncoding& encoding, const Value& object) {
    std::string members;
    if (encoding.hasMeasureAlone() && memberOf(context, object, hasMKey).isNull())
        members = R"(,"hasM":true)";
    if (!encoding.transform.isNull() && memberOf(context, object, transformKey).isNull())
        appendJson(context, members += R"(,"transform":)", encoding.transform);
    return members;
}

bool hasInheritedKey(std::string_view json) {
    const auto isThere = [&](const Key& key) {
        return json.find(key.text) != std::string_view::npos;
    };
    return std::ranges::any_of(inheritedKeys, isThere) || isThere(Key("objects"));
}

bool inheritsAnything(Context& context, const Value& value) {
    if (!value.isLocated()) {
        return value.isContainer() && !value.isStored() &&
               std::ranges::any_of(value.items(),
                                   [&](const Value& it) { return inheritsAnything(context, it); });
    }
    if (value.node() == 0 || !(value.isContainer() || value.is(Kind::String))) return false;
    const TextView& view = context.document->text();
    if (const auto key = view.keyBefore(value.node());
        key && !leadsToGeometry(view.key(context, *key)))
        return false;
    try {
        const EsriEncoding encoding = esriEncodingOf(context, value);
        return encoding.hasMeasureAlone() || !encoding.transform.isNull() ||
               !systemAround(context, value).isNone();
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
