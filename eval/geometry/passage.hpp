#pragma once

#include "eval/geometry/point_set.hpp"

namespace simfil {

/// Where a segment runs, apart from along the boundary.
struct Passage {
    bool isInside = false;
    bool isOutside = false;
};

/// It looks only at the edges nearby, where GEOS would relate the segment to the whole area.
Passage passageThrough(Resources& resources, Piece& area, const Segment& segment);

} // namespace simfil
