#pragma once

#include "eval/values/context.hpp"

#include <string>

namespace simfil {

class FeatureCollectionWriter {
public:
    /// A Feature as it is, a FeatureCollection's features, a geometry as a Feature of its own, or
    /// an object with a `geometry`, whose other members become properties. Null is passed over.
    void add(Context& context, const Value& item);
    const std::string& finish();

private:
    void addOne(Context& context, const Value& item);

    std::string json_ = R"({"type":"FeatureCollection","features":[)";
};

} // namespace simfil
