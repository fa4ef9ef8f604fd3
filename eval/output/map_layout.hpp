#pragma once

#include "eval/geometry/geometry.hpp"

#include <vector>

namespace simfil {

struct MapPoint {
    double x = 0;
    double y = 0;
};

/// One point, line or polygon.
struct MapShape {
    enum class Kind : std::uint8_t { Area, Line, Point };

    Kind kind = Kind::Point;
    /// Parts of one feature share it.
    std::size_t feature = 0;
    std::vector<std::vector<MapPoint>> paths;
};

struct MapFrame {
    /// In pixels.
    MapPoint size;
    /// In the data's units.
    MapPoint middle = {};
    /// From south to north; zero for a map of one point.
    double unitsPerPixel = 0;
    bool isInDegrees = false;
};

/// Moves the shapes from their own coordinates into a picture, north up.
MapFrame layOutMap(std::vector<MapShape>& shapes, System system);

} // namespace simfil
