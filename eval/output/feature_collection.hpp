#pragma once

#include "eval/geometry/system.hpp"
#include "eval/values/context.hpp"

#include <string>

namespace simfil {

class FeatureCollectionWriter {
public:
    /// A Feature as it is, a FeatureCollection's features, a geometry as a Feature of its own, or
    /// an object with a `geometry`, whose other members become properties. Null is passed over.
    /// Throws for a mix of coordinate systems.
    void add(Context& context, const Value& item);
    const std::string& finish();

private:
    void addOne(Context& context, const Value& item, System ofCollection);
    void admit(System system);

    /// The features, with commas between them.
    std::string json_;
    /// Of the geometries so far; none unless they are projected.
    std::optional<System> system_;
};

} // namespace simfil
