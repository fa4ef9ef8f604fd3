#pragma once

#include "eval/output/map_colours.hpp"
#include "eval/output/map_layout.hpp"
#include "eval/projection/transform.hpp"
#include "eval/values/context.hpp"

#include <string>

namespace simfil {

/// Gathers geometries and draws them as one SVG picture: areas below lines below points.
class SvgMap {
public:
    /// An empty label gives no tooltip. If features have a value, the map gets colours and a key.
    void add(Context& context, const Geometry& geometry, std::string_view label,
             std::optional<MapValue> value);
    [[nodiscard]] std::string render(Resources& resources);

private:
    std::vector<MapShape> shapes_;
    std::vector<std::string> labels_;
    std::vector<MapValue> values_;
    CommonSystem common_;
    std::size_t footprint_ = 0;
};

} // namespace simfil
