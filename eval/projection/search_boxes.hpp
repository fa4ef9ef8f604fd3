#pragma once

#include "eval/geometry/geometry.hpp"

#include <vector>

namespace simfil {

/// How near two geometries come, by one of the tests and measures between them.
struct Reach {
    enum class Kind : std::uint8_t { Touching, InUnits, InMetres };

    Kind kind = Kind::Touching;
    double distance = 0;
};

/// Gives boxes of which a geometry in that system meets one if it is within reach of the fixed one,
/// or if comparing the two is an error for want of a system. Gives nothing if no boxes can be
/// named.
std::optional<std::vector<Envelope>> boxesNear(Resources& resources, const Geometry& fixed,
                                               Reach reach, System system);

} // namespace simfil
