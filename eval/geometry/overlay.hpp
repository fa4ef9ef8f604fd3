// New geometries from those given, which are repaired first. A result may be empty.
#pragma once

#include "eval/geometry/geos.hpp"

namespace simfil {

Geometry intersectionOf(Resources& resources, const Geometry& a, const Geometry& b);
Geometry differenceOf(Resources& resources, const Geometry& a, const Geometry& b);
Geometry convexHullOf(Resources& resources, const Geometry& geometry);
Geometry bufferOf(Resources& resources, const Geometry& geometry, double width,
                  int segmentsPerQuadrant);

/// Unites geometries. It holds copies, so what is added need not last.
class GeometryUnion {
public:
    explicit GeometryUnion(Session& session) : geos_(session.shared<GeosContext>()) {}

    void add(Resources& resources, const Geometry& geometry);
    Geometry finish(Resources& resources);

private:
    const GeosContext& geos_;
    std::vector<GeosGeometry> parts_;
    std::size_t pointCount_ = 0;
};

} // namespace simfil
