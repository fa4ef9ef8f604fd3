// Exact tests between straight segments. They compute no new vertex, except where they say so.

#pragma once

#include "eval/geometry/geos.hpp"

#include <optional>

namespace simfil {

/// A straight line between two different positions, which are in the order of `isBefore`.
struct Segment {
    Position from;
    Position to;

    static Segment between(const Position& a, const Position& b);

    [[nodiscard]] Envelope envelope() const {
        return {from.x, std::min(from.y, to.y), to.x, std::max(from.y, to.y)};
    }
};

/// Orders by x, then by y, which is the order along any straight line.
inline bool isBefore(const Position& a, const Position& b) {
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

bool liesOn(const GeosContext& geos, const Position& at, const Segment& segment);

/// Gives the stretch of some length that lies on both.
std::optional<Segment> sharedStretch(const GeosContext& geos, const Segment& a, const Segment& b);

/// Tells whether they meet at one point that is no end of either.
bool crossProperly(const GeosContext& geos, const Segment& a, const Segment& b);

/// The two must share no stretch. The point is rounded unless it is an end of one.
std::optional<Position> sharedPoint(const GeosContext& geos, const Segment& a, const Segment& b);

/// Gives what is left of the segment without those stretches of it.
std::vector<Segment> withoutStretches(const Segment& segment, std::vector<Segment> stretches);

} // namespace simfil
