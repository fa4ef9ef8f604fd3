// SELECT simfil_collect(feature), simfil_union(feature), simfil_svg(feature, name) FROM ...
#include "eval/geometry/geojson.hpp"
#include "eval/geometry/overlay.hpp"
#include "eval/operations/shape_reader.hpp"
#include "eval/output/feature_collection.hpp"
#include "eval/output/svg_map.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

/// Any document, WKT or hex WKB. Null for NULL and blank text.
Value featureArgument(ScopedInput& document, sqlite3_value* argument) {
    const HostValue source = hostValueOf(argument);
    const std::string_view text = trimAsciiSpace(source.bytes);
    if (source.type == HostValue::Type::Text && !text.empty() &&
        (isAsciiLetter(text[0]) || text.starts_with("00") || text.starts_with("01")) &&
        findInvalidUtf8(text) == std::string_view::npos) {
        return Value::ofString(text);
    }
    if (!document.load(source)) return {};
    return document.input().geometry() != nullptr ? Value::ofGeometry(*document.input().geometry())
                                                  : document.root();
}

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

class Svg final : public Aggregate {
public:
    void add(const Call& call) override {
        ScopedInput document(call.connection);
        const Geometry* geometry =
            readShape(document.context(), featureArgument(document, call.arguments[0]));
        if (geometry != nullptr) {
            map_.add(document.context(), *geometry,
                     call.arguments.size() > 1 ? bytesOf(call.arguments[1]) : "");
        }
    }

    void finish(const Result& result) override { result.text(map_.render()); }

private:
    SvgMap map_;
};

class Union final : public Aggregate {
public:
    explicit Union(Connection& connection)
        : workspace_(connection.session()), all_(connection.session()) {}

    void add(const Call& call) override {
        ScopedInput document(call.connection);
        const Geometry* geometry =
            readShape(document.context(), featureArgument(document, call.arguments[0]));
        if (geometry == nullptr) return;
        all_.add(document.context(), *geometry);
        pointCount_ += geometry->pointCount;
    }

    void finish(const Result& result) override {
        Context& context = workspace_.restart(pointCount_);
        const Geometry geometry = all_.finish(context);
        if (geometry.isEmpty()) return;
        std::string json;
        appendGeoJson(context, json, geometry);
        result.json(json);
    }

private:
    Workspace workspace_;
    GeometryUnion all_;
    std::size_t pointCount_ = 0;
};

} // namespace

std::unique_ptr<Aggregate> makeUnion(Connection& connection) {
    return std::make_unique<Union>(connection);
}
std::unique_ptr<Aggregate> makeCollect(Connection&) { return std::make_unique<Collect>(); }
std::unique_ptr<Aggregate> makeSvg(Connection&) { return std::make_unique<Svg>(); }

} // namespace simfil::sql
