#pragma once

#include "eval/geometry/geometry.hpp"

#include <vector>

namespace simfil {

/// A point in the data's units or, once it is laid out, in pixels.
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

/// The size of a picture, and the part of the world that it shows.
struct MapFrame {
    /// The size is in pixels.
    MapPoint size;
    /// The middle is in the data's units.
    MapPoint middle = {};
    /// This is measured from south to north, and is zero for a map of one point.
    double unitsPerPixel = 0;
    bool isInDegrees = false;
};

/// Moves the shapes from their own coordinates into a picture, north up.
MapFrame layOutMap(std::vector<MapShape>& shapes, System system);

} // namespace simfil
