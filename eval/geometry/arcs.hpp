#pragma once

#include "eval/geometry/geometry.hpp"

#include <vector>

namespace simfil {

/// Extends the line, which ends where the arc starts, along the circle through the three positions.
void appendArc(std::vector<Position>& line, const Position& middle, const Position& end);

} // namespace simfil
