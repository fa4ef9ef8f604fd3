#include "eval/output/feature_collection.hpp"

#include "eval/geometry/system_label.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/esri_json.hpp"
#include "eval/operations/json_writer.hpp"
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

} // namespace

void FeatureCollectionWriter::add(Context& context, const Value& item) {
    Value features = item;
    const bool isCollection = geoJsonTypeOf(context, item) == "FeatureCollection" ||
                              (isEsriFeatureSet(context, item) &&
                               memberOf(context, item, Key("features")).is(Kind::Array));
    if (isCollection) features = memberOf(context, item, Key("features"));
    const System system = isCollection ? systemNamedIn(context, item) : System();
    if (features.is(Kind::Array)) {
        forEachChild(context, features,
                     [&](const Value& feature) { addOne(context, feature, system); });
    } else {
        addOne(context, features, system);
    }
}

void FeatureCollectionWriter::addOne(Context& context, const Value& item, System ofCollection) {
    if (item.isNull()) return;
    Value feature = item;
    if (geoJsonTypeOf(context, item) == "Feature") {
        if (const Value geometry = memberOf(context, item, Key("geometry")); !geometry.isNull())
            admit(systemNamedIn(context, geometry)
                      .orElse(systemNamedIn(context, item))
                      .orElse(ofCollection));
    } else {
        const bool mayHaveShape =
            item.is(Kind::Object) || item.is(Kind::String) || item.is(Kind::Geometry);
        const Geometry* shape = mayHaveShape ? readShape(context, item) : nullptr;
        feature = asFeature(context, item, shape);
        if (shape != nullptr) admit(shape->system.orElse(ofCollection));
    }
    if (!json_.empty()) json_ += ',';
    appendJson(context, json_, feature, NumberStyle::AsWritten,
               Destination(system_.value_or(System())));
}

/// GeoJSON without a system is read as degrees, so that does not mix with a projected one either.
void FeatureCollectionWriter::admit(System system) {
    if (!system.differsFromWgs84()) system = {};
    const auto nameOf = [](System it) { return it.isNone() ? "degrees or no system" : it.name(); };
    if (system_ && *system_ != system) {
        fail("a collection cannot mix coordinate systems, but got {} and {}; transform(geo(), "
             "code) or with_crs(geo(), code) brings them into one",
             nameOf(*system_), nameOf(system));
    }
    system_ = system;
}

const std::string& FeatureCollectionWriter::finish() {
    const std::string crs = crsMemberOfCollection(system_.value_or(System()));
    return json_.insert(0, fmt::format(R"({{"type":"FeatureCollection",{}"features":[)", crs)) +=
           "]}";
}

} // namespace simfil
