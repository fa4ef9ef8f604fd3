// SELECT simfil_collect(feature), simfil_union(feature), simfil_svg(feature, name) FROM ...
#include "eval/geometry/geojson.hpp"
#include "eval/geometry/overlay.hpp"
#include "eval/output/feature_collection.hpp"
#include "eval/output/svg_map.hpp"
#include "sql/connection/shape_argument.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

/// The aggregate that gathers features into a FeatureCollection.
class Collect final : public Aggregate {
public:
    void add(const Call& call) override {
        ScopedInput document(call.connection);
        collection_.add(document.context(), featureArgument(document, call.arguments[0]));
    }

    void finish(const Result& result) override { result.json(collection_.finish()); }

private:
    FeatureCollectionWriter collection_;
};

/// The aggregate that draws features as a map.
class Svg final : public Aggregate {
public:
    explicit Svg(Connection& connection) : workspace_(connection.session()) {}

    void add(const Call& call) override {
        ScopedInput document(call.connection);
        const Geometry* geometry = shapeArgument(document, call.arguments[0]);
        if (geometry == nullptr) return;
        std::optional<MapValue> value;
        if (call.arguments.size() > 2) {
            const HostValue source = hostValueOf(call.arguments[2]);
            value.emplace();
            if (source.number.isNumber()) *value = source.number.real();
            if (source.hasBytes()) *value = std::string(source.bytes);
        }
        map_.add(document.context(), *geometry,
                 call.arguments.size() > 1 ? bytesOf(call.arguments[1]) : "", std::move(value));
    }

    void finish(const Result& result) override { result.text(map_.render(workspace_.restart(0))); }

private:
    Workspace workspace_;
    SvgMap map_;
};

/// The aggregate that unites geometries.
class Union final : public Aggregate {
public:
    explicit Union(Connection& connection)
        : workspace_(connection.session()), all_(connection.session()) {}

    void add(const Call& call) override {
        ScopedInput document(call.connection);
        const Geometry* geometry = shapeArgument(document, call.arguments[0]);
        if (geometry == nullptr) return;
        all_.add(document.context(), common_.admit(document.context(), *geometry));
        pointCount_ += geometry->pointCount;
    }

    void finish(const Result& result) override {
        Context& context = workspace_.restart(pointCount_);
        const Geometry geometry = all_.finish(context).declaredIn(common_.system());
        if (geometry.isEmpty()) return;
        std::string json;
        appendGeoJson(context, json, geometry);
        result.json(json);
    }

private:
    Workspace workspace_;
    GeometryUnion all_;
    CommonSystem common_;
    std::size_t pointCount_ = 0;
};

} // namespace

std::unique_ptr<Aggregate> makeUnion(Connection& connection) {
    return std::make_unique<Union>(connection);
}
std::unique_ptr<Aggregate> makeCollect(Connection&) { return std::make_unique<Collect>(); }
std::unique_ptr<Aggregate> makeSvg(Connection& connection) {
    return std::make_unique<Svg>(connection);
}

} // namespace simfil::sql
