#include "eval/output/feature_collection.hpp"

#include "eval/geometry/system_label.hpp"
#include "eval/operations/json_writer.hpp"

namespace simfil {

void FeatureCollectionWriter::add(Context& context, const Value& item) {
    forEachFeatureIn(context, item, [&](const Value& feature, std::optional<System> system) {
        if (system) system_.admit(*system);
        if (!json_.empty()) json_ += ',';
        appendJson(context, json_, feature, NumberStyle::AsWritten, Destination(system_.label()));
    });
}

const std::string& FeatureCollectionWriter::finish() {
    const std::string crs = crsMemberOfCollection(system_.label());
    return json_.insert(0, fmt::format(R"({{"type":"FeatureCollection",{}"features":[)", crs)) +=
           "]}";
}

} // namespace simfil
