#include "eval/output/feature_items.hpp"

#include "eval/operations/containers.hpp"
#include "eval/operations/esri_json.hpp"
#include "eval/operations/shape_context.hpp"
#include "eval/operations/shape_reader.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

/// Esri's features keep their properties in `attributes`.
Value propertiesOf(Context& context, const Value& item) {
    std::vector<Value> properties;
    forEachEntry(context, item, [&](const Value& key, const Value& member) {
        if (key.text() != "geometry") properties.insert(properties.end(), {key, member});
    });
    const Value geometry = memberOf(context, item, Key("geometry"));
    const bool isEsri = properties.size() == 2 && properties[0].text() == "attributes" &&
                        properties[1].is(Kind::Object) &&
                        (geometry.isNull() || geometry.is(Kind::Object)) &&
                        geoJsonTypeOf(context, geometry).empty();
    return isEsri ? properties[1] : makeObject(context, properties);
}

Value asFeature(Context& context, const Value& item, const Geometry* shape) {
    Value geometry;
    const bool isFeature =
        item.is(Kind::Object) &&
        (findMember(context, item, Key("geometry"), geometry) ||
         (shape == nullptr && memberOf(context, item, Key("attributes")).is(Kind::Object)));
    if (!isFeature && shape == nullptr && !item.is(Kind::String) && !item.is(Kind::Geometry) &&
        !typeWithGeoJsonName(geoJsonTypeOf(context, item)))
        fail("a collection needs GeoJSON features or geometries, but got {} that is neither",
             describeValue(item));
    return makeObject(context,
                      std::array{Value::ofString("type"), Value::ofString("Feature"),
                                 Value::ofString("properties"),
                                 isFeature ? propertiesOf(context, item) : makeObject(context, {}),
                                 Value::ofString("geometry"),
                                 shape != nullptr
                                     ? Value::ofGeometry(*context.arena.make(shape->declaredIn({})))
                                     : Value()});
}

void visitAsFeature(Context& context, const Value& item, System ofCollection,
                    const FeatureVisitor& visit) {
    if (item.isNull()) return;
    if (geoJsonTypeOf(context, item) == "Feature") {
        const Value geometry = memberOf(context, item, Key("geometry"));
        if (geometry.isNull()) return visit(item, std::nullopt);
        return visit(item, systemNamedIn(context, geometry)
                               .orElse(systemNamedIn(context, item))
                               .orElse(ofCollection));
    }
    const bool mayHaveShape =
        item.is(Kind::Object) || item.is(Kind::String) || item.is(Kind::Geometry);
    const Geometry* shape = mayHaveShape ? readShape(context, item) : nullptr;
    visit(asFeature(context, item, shape),
          shape != nullptr ? std::optional(shape->system.orElse(ofCollection)) : std::nullopt);
}

} // namespace

void forEachFeatureIn(Context& context, const Value& item, const FeatureVisitor& visit) {
    Value features = item;
    const bool isCollection = geoJsonTypeOf(context, item) == "FeatureCollection" ||
                              (isEsriFeatureSet(context, item) &&
                               memberOf(context, item, Key("features")).is(Kind::Array));
    if (isCollection) features = memberOf(context, item, Key("features"));
    const System system = isCollection ? systemNamedIn(context, item) : System();
    if (features.is(Kind::Array)) {
        forEachChild(context, features, [&](const Value& feature) {
            visitAsFeature(context, feature, system, visit);
        });
    } else {
        visitAsFeature(context, features, system, visit);
    }
}

/// GeoJSON without a system is read as degrees, so that does not mix with a projected one either.
void SystemOfFeatures::admit(System system) {
    if (!system.differsFromWgs84()) system = {};
    const auto nameOf = [](System it) { return it.isNone() ? "degrees or no system" : it.name(); };
    if (system_ && *system_ != system) {
        fail("a collection cannot mix coordinate systems, but got {} and {}; transform(geo(), "
             "code) or with_crs(geo(), code) brings them into one",
             nameOf(*system_), nameOf(system));
    }
    system_ = system;
}

} // namespace simfil
