// JSON read as a geometry: GeoJSON with its `crs`, Esri JSON and TopoJSON.
#include "eval/output/feature_collection.hpp"
#include "fuzz/harness.hpp"

using namespace simfil;

void fuzzOne(std::string_view bytes) {
    static const auto program = compile(
        fuzzSession(), "arr(try(**.crs(_)), try(**.geo()), shape() as string, try(length_m(_)), "
                       "try(shape() intersects lonlat(bbox(4, 50, 9, 53))), transform(_, 3857))");
    Input input(fuzzSession(), true);
    if (input.check(bytes)) return;
    Workspace workspace(fuzzSession());
    try {
        evaluate(fuzzSession(), *program, input);
        workspace.context.document = &input.document();
        FeatureCollectionWriter collection;
        collection.add(workspace.context, input.root(workspace.context));
        const auto fault = Input(fuzzSession(), false).check(collection.finish());
        require(!fault || fault->cause == nestingMessage());
    } catch (const Error& error) {
        require(findInvalidUtf8(error.what()) == std::string_view::npos);
    }
}
