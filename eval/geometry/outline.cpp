#include "eval/geometry/outline.hpp"

#include <GeographicLib/Geocentric.hpp>
#include <GeographicLib/Geodesic.hpp>

#include <numbers>

namespace simfil {

namespace {

constexpr std::size_t stretchesPerLeaf = 8;
/// No degree of latitude, nor one of longitude at the equator, has more metres.
constexpr double longestDegree = 111'700;
/// The greatest radius of curvature that the ellipsoid has.
constexpr double flattestRadius = 6'399'600;
/// This is in metres, and far more than rounding can take off a distance.
constexpr double roundingMargin = 1e-6;

double chordBetween(const std::array<double, 3>& a, const std::array<double, 3>& b) {
    const auto squared = [&](std::size_t axis) {
        return (a[axis] - b[axis]) * (a[axis] - b[axis]);
    };
    return std::sqrt(squared(0) + squared(1) + squared(2));
}

/// The way over the earth is at least as long as an arc with its least curvature.
double leastMetresOver(double chord) {
    return (2 * flattestRadius * std::asin(std::max(chord, 0.0) / (2 * flattestRadius))) -
           roundingMargin;
}

} // namespace

double metresBetween(Resources& resources, const Position& a, const Position& b) {
    resources.budget.spend(stepsPerGeodesic);
    double metres = 0;
    GeographicLib::Geodesic::WGS84().Inverse(a.y, a.x, b.y, b.x, metres);
    return metres;
}

/// Searches from the starts of one outline's stretches to the stretches of another. It passes over
/// only what cannot be nearer, so the order of the search does not change the result.
class Outline::Search {
public:
    Search(Resources& resources, const Outline& points, const Outline& edges, double& best)
        : resources_(resources), points_(points), edges_(edges), best_(best) {}

    void run() { visit({0, 0, 0}); }

private:
    /// A node of each outline, whose distance is yet to be searched.
    struct Pair {
        std::size_t points = 0;
        std::size_t edges = 0;
        /// No distance between the two is less.
        double bound = 0;
    };

    [[nodiscard]] Pair pairOf(std::size_t points, std::size_t edges) const {
        const Node& near = points_.nodes_[points];
        const Capsule& far = edges_.nodes_[edges].capsule;
        return {
            points, edges,
            leastMetresOver(distanceToAxis(near.centreInSpace, far) - near.radius - far.radius)};
    }

    /// Over thousands of kilometres the bound through the earth is short by more than a node's
    /// size.
    [[nodiscard]] bool isTooFarOverGround(const Node& near, const Node& far, double bound) const {
        const double size = near.radius + far.radius;
        const double shortfall = bound * bound * bound / (1200 * flattestRadius * flattestRadius);
        return size < shortfall && metresBetween(resources_, near.centre, far.centre) -
                                           (size * 1.01) - roundingMargin >=
                                       best_;
    }

    void visit(const Pair& pair) {
        resources_.budget.spend(16);
        const Node& near = points_.nodes_[pair.points];
        const Node& far = edges_.nodes_[pair.edges];
        if (pair.bound >= best_ || isTooFarOverGround(near, far, pair.bound)) return;
        if (near.secondChild == 0 && far.secondChild == 0) return visitLeaves(near, far);
        // Whichever makes the bound looser is split.
        const bool splitsPoints =
            far.secondChild == 0 || (near.secondChild != 0 && near.radius > far.capsule.radius);
        const Pair first = splitsPoints ? pairOf(pair.points + 1, pair.edges)
                                        : pairOf(pair.points, pair.edges + 1);
        const Pair second = splitsPoints ? pairOf(near.secondChild, pair.edges)
                                         : pairOf(pair.points, far.secondChild);
        visit(first.bound <= second.bound ? first : second);
        visit(first.bound <= second.bound ? second : first);
    }

    void visitLeaves(const Node& near, const Node& far) {
        std::vector<Pair> pairs;
        for (std::size_t point = near.begin; point < near.end; ++point) {
            resources_.budget.spend(stretchesPerLeaf);
            for (std::size_t edge = far.begin; edge < far.end; ++edge) {
                const Capsule& capsule = edges_.stretches_[edge].inSpace;
                const double chord =
                    distanceToAxis(points_.stretches_[point].inSpace.from, capsule) -
                    capsule.radius;
                if (chord - roundingMargin < best_)
                    pairs.push_back({point, edge, leastMetresOver(chord)});
            }
        }
        std::ranges::sort(pairs, {}, &Pair::bound);
        for (const Pair& pair : pairs) {
            if (pair.bound >= best_) return;
            const Position& point = points_.stretches_[pair.points].from;
            const Stretch& stretch = edges_.stretches_[pair.edges];
            const double toStart = metresBetween(resources_, point, stretch.from);
            best_ = std::min(best_, toStart);
            if (mayBeNearerInside(point, stretch, toStart))
                best_ = std::min(best_, metresToStretch(point, stretch));
        }
    }

    /// The distance bends too little along a stretch to dip between ends that differ much. The far
    /// end needs no look: it starts another stretch.
    [[nodiscard]] bool mayBeNearerInside(const Position& point, const Stretch& stretch,
                                         double toStart) const {
        const double least = toStart - stretch.reach - roundingMargin;
        if (stretch.reach == 0 || least >= best_) return false;
        if (least <= 0) return true;
        const double greatestBend =
            (stretch.reach * stretch.reach / least) + (8 * stretch.inSpace.radius);
        return std::abs(metresBetween(resources_, point, stretch.to) - toStart) <
               greatestBend + roundingMargin;
    }

    /// Uses golden-section search.
    [[nodiscard]] double metresToStretch(const Position& point, const Stretch& stretch) const {
        const auto metresAt = [&](double share) {
            return metresBetween(resources_, point, partWay(stretch.from, stretch.to, share));
        };
        double low = 0;
        double high = 1;
        double inner = std::numbers::phi - 1;
        double atInner = metresAt(inner);
        while (std::abs(high - low) * stretch.reach > 1e-4) {
            const double probe = std::lerp(inner, low, 2 - std::numbers::phi);
            if (const double atProbe = metresAt(probe); atProbe < atInner) {
                high = std::exchange(inner, probe);
                atInner = atProbe;
            } else {
                low = std::exchange(high, probe);
            }
        }
        return atInner;
    }

    Resources& resources_;
    const Outline& points_;
    const Outline& edges_;
    double& best_;
};

double Outline::distanceToAxis(const Vector& point, const Capsule& capsule) {
    double along = 0;
    double squaredLength = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double step = capsule.to[axis] - capsule.from[axis];
        along += (point[axis] - capsule.from[axis]) * step;
        squaredLength += step * step;
    }
    const double share = squaredLength > 0 ? std::clamp(along / squaredLength, 0.0, 1.0) : 0;
    Vector nearest = capsule.from;
    for (std::size_t axis = 0; axis < 3; ++axis)
        nearest[axis] += share * (capsule.to[axis] - capsule.from[axis]);
    return chordBetween(point, nearest);
}

Outline::Outline(Resources& resources, const Geometry& geometry) {
    const auto inSpace = [](const Position& at) {
        Vector vector{};
        GeographicLib::Geocentric::WGS84().Forward(at.y, at.x, 0, vector[0], vector[1], vector[2]);
        return vector;
    };
    const auto add = [&](const Position& from, const Position& to) {
        resources.budget.spend(32);
        resources.arena.checkRoomFor(stretches_.size() * (sizeof(Stretch) + (sizeof(Node) / 2)));
        // A curve leaves its chord by at most an eighth of its greatest acceleration.
        const double turn =
            (std::abs(to.x - from.x) + std::abs(to.y - from.y)) * std::numbers::pi / 180;
        stretches_.push_back({from,
                              to,
                              {inSpace(from), inSpace(to), 1.05 * flattestRadius * turn * turn / 8},
                              std::hypot(to.x - from.x, to.y - from.y) * longestDegree});
    };
    forEachPath(geometry, [&](std::span<const Position> path) {
        for (std::size_t i = 1; i < path.size(); ++i) {
            const Position& from = path[i - 1];
            const Position& to = path[i];
            const int pieces = 1 + static_cast<int>(std::hypot(to.x - from.x, to.y - from.y));
            for (int piece = 0; piece < pieces; ++piece) {
                add(partWay(from, to, 1.0 * piece / pieces),
                    partWay(from, to, (piece + 1.0) / pieces));
            }
        }
        add(path.back(), path.back());
    });
    addNode(resources, 0, stretches_.size());
}

void Outline::addNode(Resources& resources, std::size_t begin, std::size_t end) {
    const std::span<Stretch> all = std::span(stretches_).subspan(begin, end - begin);
    resources.budget.spend(all.size() * 2);
    const auto along = [](std::size_t axis) {
        return [axis](const Stretch& stretch) { return stretch.inSpace.from[axis]; };
    };
    Capsule capsule;
    std::size_t longestAxis = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const auto [least, greatest] = std::ranges::minmax_element(all, {}, along(axis));
        if (axis > 0 && along(axis)(*greatest) - along(axis)(*least) <=
                            capsule.to[longestAxis] - capsule.from[longestAxis])
            continue;
        capsule = {least->inSpace.from, greatest->inSpace.from, 0};
        longestAxis = axis;
    }
    const auto middle = all.begin() + std::ssize(all) / 2;
    std::ranges::nth_element(all, middle, {}, along(longestAxis));

    Node node{begin, end, 0, capsule, middle->from, middle->inSpace.from, 0};
    for (const Stretch& stretch : all) {
        for (const Vector& point : {stretch.inSpace.from, stretch.inSpace.to}) {
            node.capsule.radius = std::max(node.capsule.radius,
                                           distanceToAxis(point, capsule) + stretch.inSpace.radius);
            node.radius = std::max(node.radius, chordBetween(point, node.centreInSpace) +
                                                    stretch.inSpace.radius);
        }
    }
    const std::size_t index = nodes_.size();
    nodes_.push_back(node);
    if (all.size() <= stretchesPerLeaf) return;
    addNode(resources, begin, begin + (all.size() / 2));
    nodes_[index].secondChild = nodes_.size();
    addNode(resources, begin + (all.size() / 2), end);
}

double Outline::metresTo(Resources& resources, const Outline& other) const {
    double best = std::numeric_limits<double>::infinity();
    const bool isSmaller = stretches_.size() <= other.stretches_.size();
    const Outline& smaller = isSmaller ? *this : other;
    const Outline& larger = isSmaller ? other : *this;
    Search(resources, smaller, larger, best).run();
    // To mere points, the first search has measured every vertex.
    if (std::ranges::any_of(smaller.stretches_,
                            [](const Stretch& stretch) { return stretch.reach > 0; })) {
        Search(resources, larger, smaller, best).run();
    }
    return best;
}

} // namespace simfil
