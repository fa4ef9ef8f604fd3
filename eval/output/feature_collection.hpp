#pragma once

#include "eval/output/feature_items.hpp"

#include <string>

namespace simfil {

/// Gathers features into the text of one FeatureCollection.
class FeatureCollectionWriter {
public:
    /// It takes what `forEachFeatureIn` does, and throws for a mix of coordinate systems.
    void add(Context& context, const Value& item);
    const std::string& finish();

private:
    /// The features, with commas between them.
    std::string json_;
    SystemOfFeatures system_;
};

} // namespace simfil
