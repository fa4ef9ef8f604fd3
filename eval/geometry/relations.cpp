#include "eval/geometry/relations.hpp"

#include "eval/geometry/topology.hpp"

namespace simfil {
namespace {

std::shared_ptr<PointSet> pointsOf(Context& context, const Geometry& geometry) {
    if (geometry.cache == nullptr || !geometry.cache->points)
        context.budget.spend(geometry.pointCount);
    return cachedForm(geometry, &GeometryCache::points);
}

/// Holes are left to GEOS, because repairing a polygon whose hole covers it leaves nothing.
bool liesInBox(const Geometry& geometry, const Geometry& box) {
    if (box.type != GeometryType::Box || geometry.hasHoles) return false;
    return std::ranges::any_of(
        box.parts(), [&](const Geometry& half) { return half.envelope.covers(geometry.envelope); });
}

bool missesBox(const Geometry& geometry, const Geometry& box) {
    return box.type == GeometryType::Box &&
           std::ranges::none_of(box.parts(), [&](const Geometry& half) {
               return half.envelope.intersects(geometry.envelope);
           });
}

bool areApart(const Geometry& a, const Geometry& b) {
    return !a.envelope.intersects(b.envelope) || missesBox(a, b) || missesBox(b, a);
}

/// For a test that needs the operands to meet.
template <typename Test>
bool meetAnd(Context& context, const Geometry& a, const Geometry& b, const Test& test) {
    if (areApart(a, b)) return false;
    const auto left = pointsOf(context, a);
    const auto right = pointsOf(context, b);
    // The smaller one comes first, since its pieces are sought in the other.
    const bool swaps = a.pointCount > b.pointCount;
    return setsMeet(context, *left, *right) && test(swaps ? *right : *left, swaps ? *left : *right);
}

} // namespace

bool intersects(Context& context, const Geometry& a, const Geometry& b) {
    if (areApart(a, b)) return false;
    if (liesInBox(a, b) || liesInBox(b, a)) return true;
    if (a.type == GeometryType::Point)
        return holdsPoint(context, *pointsOf(context, b), a.positions[0]);
    if (b.type == GeometryType::Point)
        return holdsPoint(context, *pointsOf(context, a), b.positions[0]);
    return setsMeet(context, *pointsOf(context, a), *pointsOf(context, b));
}

bool covers(Context& context, const Geometry& outer, const Geometry& inner) {
    if (areApart(outer, inner)) return false;
    // Repairing can cut a spike off a polygon, so only points and lines surely reach their
    // envelope.
    if (!inner.hasArea && !outer.envelope.covers(inner.envelope)) return false;
    if (liesInBox(inner, outer)) return true;
    if (inner.type == GeometryType::Point)
        return holdsPoint(context, *pointsOf(context, outer), inner.positions[0]);
    return setCovers(context, *pointsOf(context, outer), *pointsOf(context, inner));
}

bool touches(Context& context, const Geometry& a, const Geometry& b) {
    return meetAnd(context, a, b, [&](PointSet& left, PointSet& right) {
        return sharedInterior(context, left, right) == SharedInterior::None;
    });
}

bool crosses(Context& context, const Geometry& a, const Geometry& b) {
    return meetAnd(context, a, b, [&](PointSet& left, PointSet& right) {
        const int difference = left.dimension(context) - right.dimension(context);
        if (difference == 0)
            return left.dimension(context) == 1 &&
                   sharedInterior(context, left, right) == SharedInterior::Points;
        return sharedInterior(context, left, right) != SharedInterior::None &&
               !setCovers(context, difference > 0 ? left : right, difference > 0 ? right : left);
    });
}

bool overlaps(Context& context, const Geometry& a, const Geometry& b) {
    return meetAnd(context, a, b, [&](PointSet& left, PointSet& right) {
        const int dimension = left.dimension(context);
        const SharedInterior least = dimension == 1 ? SharedInterior::More : SharedInterior::Points;
        return dimension == right.dimension(context) &&
               sharedInterior(context, left, right) >= least && !setCovers(context, left, right) &&
               !setCovers(context, right, left);
    });
}

double planarDistance(Context& context, const Geometry& a, const Geometry& b) {
    if (a.type == GeometryType::Point && b.type == GeometryType::Point) {
        const double dx = a.positions[0].x - b.positions[0].x;
        const double dy = a.positions[0].y - b.positions[0].y;
        return std::sqrt((dx * dx) + (dy * dy));
    }

    // Which one is indexed can change the last bit, so only the two themselves may decide it.
    const bool swaps = a.pointCount > b.pointCount;
    const auto smaller = pointsOf(context, swaps ? b : a);
    const auto larger = pointsOf(context, swaps ? a : b);
    if (smaller->dimension(context) < 0 || larger->dimension(context) < 0)
        return std::numeric_limits<double>::quiet_NaN();
    // The distance between edges does not see one operand inside the other.
    if (!areApart(a, b) && setsMeet(context, *smaller, *larger)) return 0;
    return larger->edges(context).distanceTo(context, smaller->edges(context));
}

} // namespace simfil
