#pragma once

#include "eval/geometry/geometry.hpp"

#include <array>

#include <string>

namespace simfil {

/// The two to four numbers of a position, as GeoJSON writes them.
struct Ordinates {
    std::array<double, 4> numbers;
    std::size_t count;
};

/// GeoJSON's third number is a height, so a measure without one needs a zero before it.
inline Ordinates ordinatesOf(const Position& at) {
    const bool hasZ = !std::isnan(at.z);
    return {{at.x, at.y, hasZ ? at.z : 0, at.m}, !std::isnan(at.m) ? 4U : hasZ ? 3U : 2U};
}

/// It gets a member `crs` if it needs one inside what is labelled as `around`.
void appendGeoJson(Resources& resources, std::string& out, const Geometry& geometry,
                   System around = {});

} // namespace simfil
