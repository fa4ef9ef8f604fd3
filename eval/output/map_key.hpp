#pragma once

#include "eval/output/map_colours.hpp"
#include "eval/output/map_layout.hpp"

namespace simfil {

/// A legend and a scale bar, to stand to the right of a map.
struct MapKey {
    std::string svg;
    MapPoint size;
};

MapKey drawMapKey(Resources& resources, const MapColours& colours, const MapFrame& frame,
                  System system);

/// Characters that XML forbids even when escaped, and bytes that are not UTF-8, become U+FFFD.
std::string escapeXml(std::string_view text);

} // namespace simfil
