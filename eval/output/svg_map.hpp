#pragma once

#include "eval/output/map_layout.hpp"

#include <string>

namespace simfil {

/// Gathers geometries and draws them as one SVG picture: areas below lines below points.
class SvgMap {
public:
    /// An empty label gives no tooltip.
    void add(Context& context, const Geometry& geometry, std::string_view label);
    [[nodiscard]] std::string render();

private:
    std::vector<MapShape> shapes_;
    std::vector<std::string> labels_;
    std::size_t footprint_ = 0;
};

} // namespace simfil
