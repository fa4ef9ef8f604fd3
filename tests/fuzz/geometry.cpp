#include "eval/geometry/blob.hpp"
#include "eval/geometry/geojson.hpp"
#include "eval/operations/shape_reader.hpp"
#include "eval/output/svg_map.hpp"
#include "fuzz/harness.hpp"

using namespace simfil;

void fuzzOne(std::string_view bytes) {
    Workspace workspace(fuzzSession());
    Context& context = workspace.context;
    try {
        const bool isText = !bytes.empty() && (isAsciiLetter(bytes[0]) || bytes[0] == '0') &&
                            findInvalidUtf8(bytes) == std::string_view::npos &&
                            !bytes.starts_with("GP");
        const Geometry* geometry =
            readShape(context, isText ? Value::ofString(bytes) : Value::ofBytes(bytes));
        if (geometry == nullptr) return;
        std::string json;
        appendGeoJson(context, json, *geometry);
        Input input(fuzzSession(), true);
        require(!input.check(json) && input.isStrictText());

        require(haveSameCoordinates(readGeometryBlob(context, geoPackageBlobOf(*geometry, 0)),
                                    withoutBox(*geometry)) ||
                geometry->type == GeometryType::Collection);

        SvgMap map;
        map.add(context, *geometry, bytes, std::string(bytes));
        require(map.render(context).find("nan,") == std::string::npos ||
                bytes.find("nan,") != std::string::npos);

        static const auto program =
            compile(fuzzSession(), "arr(shape() as string, geo() intersects bbox(0, 0, 9, 9), "
                                   "shape() contains point(1, 1), "
                                   "distance(_, point(1, 1)), area(_), centroid(_), valid(_), "
                                   "try(distance_m(_, point(0, 0))))");
        if (input.load(bytes, Input::Storage::Blob, Input::Lifetime::Copied)) {
            evaluate(fuzzSession(), *program, input);
        }
    } catch (const Error& error) {
        require(findInvalidUtf8(error.what()) == std::string_view::npos);
    }
}
