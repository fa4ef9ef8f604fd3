#include "eval/geometry/relations.hpp"

#include "eval/geometry/topology.hpp"

namespace simfil {
namespace {

std::shared_ptr<PointSet> pointsOf(Resources& resources, const Geometry& geometry) {
    if (geometry.cache == nullptr || !geometry.cache->points)
        resources.budget.spend(geometry.pointCount);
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

/// Runs a test that needs the operands to meet.
template <typename Test>
bool meetAnd(Resources& resources, const Geometry& a, const Geometry& b, const Test& test) {
    if (areApart(a, b)) return false;
    const auto left = pointsOf(resources, a);
    const auto right = pointsOf(resources, b);
    // The smaller one comes first, since its pieces are sought in the other.
    const bool swaps = a.pointCount > b.pointCount;
    return setsMeet(resources, *left, *right) &&
           test(swaps ? *right : *left, swaps ? *left : *right);
}

} // namespace

bool intersects(Resources& resources, const Geometry& a, const Geometry& b) {
    if (areApart(a, b)) return false;
    if (liesInBox(a, b) || liesInBox(b, a)) return true;
    if (a.type == GeometryType::Point)
        return holdsPoint(resources, *pointsOf(resources, b), a.positions[0]);
    if (b.type == GeometryType::Point)
        return holdsPoint(resources, *pointsOf(resources, a), b.positions[0]);
    return setsMeet(resources, *pointsOf(resources, a), *pointsOf(resources, b));
}

bool covers(Resources& resources, const Geometry& outer, const Geometry& inner) {
    if (areApart(outer, inner)) return false;
    // Repairing can cut a spike off a polygon, so only points and lines surely reach their
    // envelope.
    if (!inner.hasArea && !outer.envelope.covers(inner.envelope)) return false;
    if (liesInBox(inner, outer)) return true;
    if (inner.type == GeometryType::Point)
        return holdsPoint(resources, *pointsOf(resources, outer), inner.positions[0]);
    return setCovers(resources, *pointsOf(resources, outer), *pointsOf(resources, inner));
}

bool touches(Resources& resources, const Geometry& a, const Geometry& b) {
    return meetAnd(resources, a, b, [&](PointSet& left, PointSet& right) {
        return sharedInterior(resources, left, right) == SharedInterior::None;
    });
}

bool crosses(Resources& resources, const Geometry& a, const Geometry& b) {
    return meetAnd(resources, a, b, [&](PointSet& left, PointSet& right) {
        const int difference = left.dimension(resources) - right.dimension(resources);
        if (difference == 0)
            return left.dimension(resources) == 1 &&
                   sharedInterior(resources, left, right) == SharedInterior::Points;
        return sharedInterior(resources, left, right) != SharedInterior::None &&
               !setCovers(resources, difference > 0 ? left : right, difference > 0 ? right : left);
    });
}

bool overlaps(Resources& resources, const Geometry& a, const Geometry& b) {
    return meetAnd(resources, a, b, [&](PointSet& left, PointSet& right) {
        const int dimension = left.dimension(resources);
        const SharedInterior least = dimension == 1 ? SharedInterior::More : SharedInterior::Points;
        return dimension == right.dimension(resources) &&
               sharedInterior(resources, left, right) >= least &&
               !setCovers(resources, left, right) && !setCovers(resources, right, left);
    });
}

double planarDistance(Resources& resources, const Geometry& a, const Geometry& b) {
    if (a.type == GeometryType::Point && b.type == GeometryType::Point) {
        const double dx = a.positions[0].x - b.positions[0].x;
        const double dy = a.positions[0].y - b.positions[0].y;
        return std::sqrt((dx * dx) + (dy * dy));
    }

    // Which one is indexed can change the last bit, so only the two themselves may decide it.
    const bool swaps = a.pointCount > b.pointCount;
    const auto smaller = pointsOf(resources, swaps ? b : a);
    const auto larger = pointsOf(resources, swaps ? a : b);
    if (smaller->dimension(resources) < 0 || larger->dimension(resources) < 0)
        return std::numeric_limits<double>::quiet_NaN();
    // The distance between edges does not see one operand inside the other.
    if (!areApart(a, b) && setsMeet(resources, *smaller, *larger)) return 0;
    return larger->edges(resources).distanceTo(resources, smaller->edges(resources));
}

} // namespace simfil
