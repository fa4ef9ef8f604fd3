// What may be gathered as features, into a collection or a layer.
#pragma once

#include "eval/geometry/system.hpp"
#include "eval/values/context.hpp"

namespace simfil {

/// It receives a GeoJSON Feature, and the system of its geometry if it has a geometry.
using FeatureVisitor = std::function<void(const Value&, std::optional<System>)>;

/// Visits a Feature as it is, a FeatureCollection's features, a geometry as a Feature of its own,
/// or an object with a `geometry`, whose other members become properties. Null is passed over.
void forEachFeatureIn(Context& context, const Value& item, const FeatureVisitor& visit);

/// The one system that gathered features must share.
class SystemOfFeatures {
public:
    /// Throws if it does not go with the systems before it.
    void admit(System system);
    /// It is none unless the features differ from WGS 84.
    [[nodiscard]] System label() const { return system_.value_or(System()); }

private:
    std::optional<System> system_;
};

} // namespace simfil
