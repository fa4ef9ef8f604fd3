#include "eval/output/feature_collection.hpp"

#include "eval/operations/containers.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/shape_reader.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

Value asFeature(Context& context, const Value& item) {
    const std::string_view type = geoJsonTypeOf(context, item);
    if (type == "Feature") return item;
    Value geometry = item;
    std::vector<Value> properties;
    if (item.is(Kind::Object) && findMember(context, item, Key("geometry"), geometry)) {
        forEachEntry(context, item, [&](const Value& key, const Value& member) {
            if (key.text() != "geometry") properties.insert(properties.end(), {key, member});
        });
    } else if (item.is(Kind::Object) ? !typeWithGeoJsonName(type)
                                     : !item.is(Kind::String) && !item.is(Kind::Geometry)) {
        fail("a collection needs GeoJSON features or geometries, but got {} that is neither",
             describeValue(item));
    }
    const Geometry* shape = readShape(context, geometry);
    return makeObject(context,
                      std::array{Value::ofString("type"), Value::ofString("Feature"),
                                 Value::ofString("properties"), makeObject(context, properties),
                                 Value::ofString("geometry"),
                                 shape != nullptr ? Value::ofGeometry(*shape) : Value()});
}

} // namespace

void FeatureCollectionWriter::add(Context& context, const Value& item) {
    const Value features = geoJsonTypeOf(context, item) == "FeatureCollection"
                               ? memberOf(context, item, Key("features"))
                               : item;
    if (features.is(Kind::Array)) {
        forEachChild(context, features, [&](const Value& feature) { addOne(context, feature); });
    } else {
        addOne(context, features);
    }
}

void FeatureCollectionWriter::addOne(Context& context, const Value& item) {
    if (item.isNull()) return;
    if (!json_.ends_with('[')) json_ += ',';
    appendJson(context, json_, asFeature(context, item));
}

const std::string& FeatureCollectionWriter::finish() { return json_ += "]}"; }

} // namespace simfil
