#include "eval/geometry/segment.hpp"

namespace simfil {

namespace {

/// Gives 1 to the left of the segment, -1 to its right, and 0 on its line.
int sideOf(const GeosContext& geos, const Segment& segment, const Position& at) {
    const int side = GEOSOrientationIndex_r(geos.handle(), segment.from.x, segment.from.y,
                                            segment.to.x, segment.to.y, at.x, at.y);
    geos.require(side != 2);
    return side;
}

} // namespace

Segment Segment::between(const Position& a, const Position& b) {
    return isBefore(a, b) ? Segment{a, b} : Segment{b, a};
}

bool liesOn(const GeosContext& geos, const Position& at, const Segment& segment) {
    return segment.envelope().covers(Envelope::of(at)) && sideOf(geos, segment, at) == 0;
}

std::optional<Segment> sharedStretch(const GeosContext& geos, const Segment& a, const Segment& b) {
    const Segment shared{std::max(a.from, b.from, isBefore), std::min(a.to, b.to, isBefore)};
    const bool isShared = isBefore(shared.from, shared.to) && sideOf(geos, a, b.from) == 0 &&
                          sideOf(geos, a, b.to) == 0;
    return isShared ? std::optional(shared) : std::nullopt;
}

bool crossProperly(const GeosContext& geos, const Segment& a, const Segment& b) {
    return sideOf(geos, a, b.from) * sideOf(geos, a, b.to) < 0 &&
           sideOf(geos, b, a.from) * sideOf(geos, b, a.to) < 0;
}

std::optional<Position> sharedPoint(const GeosContext& geos, const Segment& a, const Segment& b) {
    for (const auto& [segment, at] : {std::pair(a, b.from), {a, b.to}, {b, a.from}, {b, a.to}}) {
        if (liesOn(geos, at, segment)) return at;
    }
    if (!crossProperly(geos, a, b)) return std::nullopt;
    Position crossing;
    const int status =
        GEOSSegmentIntersection_r(geos.handle(), a.from.x, a.from.y, a.to.x, a.to.y, b.from.x,
                                  b.from.y, b.to.x, b.to.y, &crossing.x, &crossing.y);
    geos.require(status != 0);
    return status == 1 ? std::optional(crossing) : std::nullopt;
}

std::vector<Segment> withoutStretches(const Segment& segment, std::vector<Segment> stretches) {
    std::ranges::sort(stretches, isBefore, &Segment::from);
    std::vector<Segment> gaps;
    Position reached = segment.from;
    for (const Segment& stretch : stretches) {
        if (isBefore(reached, stretch.from)) gaps.push_back({reached, stretch.from});
        reached = std::max(reached, stretch.to, isBefore);
    }
    if (isBefore(reached, segment.to)) gaps.push_back({reached, segment.to});
    return gaps;
}

} // namespace simfil
