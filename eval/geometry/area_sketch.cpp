// A far stretch of a ring is replaced by its chord. Both lie in an envelope that misses the box, so
// no point of the box changes sides. Chords are then halved until the polygons are valid again.
#include "eval/geometry/area_sketch.hpp"

#include "eval/geometry/box_index.hpp"
#include "eval/geometry/segment.hpp"

namespace simfil {
namespace {

/// Rings of which each stretch is drawn as one straight edge.
class AreaSketch {
public:
    AreaSketch(Resources& resources, std::span<const PolygonRings> polygons, const Envelope& box)
        : resources_(resources), geos_(resources.session.shared<GeosContext>()) {
        for (const PolygonRings& rings : polygons) {
            for (const PathTree* path : rings)
                rings_.push_back(
                    {path, path == rings[0], path->stretchesAround(resources.budget, box)});
        }
        // A ring needs some edges to enclose anything.
        constexpr std::size_t firstNodeOfQuarters = 4;
        while (halveChords(
            [](const Stretch& chord, std::size_t) { return chord.node < firstNodeOfQuarters; })) {
        }
    }

    /// With no chord left, these are the polygons that were given, so it comes to an end.
    GeosGeometry finish() {
        for (;;) {
            if (halveObstructedChords()) continue;
            GeosGeometry areas = draw();
            if (geos_.truth(GEOSisValid_r(geos_.handle(), areas.get())) ||
                !halveChords([](const Stretch&, std::size_t) { return true; }))
                return areas;
        }
    }

private:
    using Stretch = PathTree::Stretch;

    /// A ring as it is drawn so far.
    struct Ring {
        const PathTree* path;
        bool isShell;
        std::vector<Stretch> stretches;
    };

    /// The test gets a chord and its place among the edges of all rings. Gives false if it chooses
    /// none.
    template <typename Test>
    bool halveChords(const Test& isChosen) {
        bool hasHalved = false;
        std::size_t edge = 0;
        for (Ring& ring : rings_) {
            resources_.budget.spend(ring.stretches.size());
            for (const Stretch& stretch : std::exchange(ring.stretches, {})) {
                if (stretch.canBeHalved() && isChosen(stretch, edge)) {
                    std::ranges::copy(stretch.halves(), std::back_inserter(ring.stretches));
                    hasHalved = true;
                } else {
                    ring.stretches.push_back(stretch);
                }
                ++edge;
            }
        }
        return hasHalved;
    }

    [[nodiscard]] bool obstructs(const Segment& edge, const Segment& chord) const {
        const auto liesInside = [&](const Position& at) {
            return !at.isAt(chord.from) && !at.isAt(chord.to) && liesOn(geos_, at, chord);
        };
        return liesInside(edge.from) || liesInside(edge.to) || crossProperly(geos_, edge, chord);
    }

    bool halveObstructedChords() {
        std::vector<Segment> edges;
        BoxIndex index;
        for (const Ring& ring : rings_) {
            const std::span<const Position> positions = ring.path->positions();
            for (const Stretch& stretch : ring.stretches) {
                edges.push_back(
                    Segment::between(positions[stretch.first], positions[stretch.last]));
                index.add(edges.back().envelope());
            }
        }
        return halveChords([&](const Stretch&, std::size_t chord) {
            return std::ranges::any_of(
                index.meeting(resources_.budget, edges[chord].envelope()), [&](std::size_t other) {
                    resources_.budget.spend(4);
                    return other != chord && obstructs(edges[other], edges[chord]);
                });
        });
    }

    [[nodiscard]] GeosGeometry draw() const {
        std::vector<GeosGeometry> polygons;
        std::vector<GeosGeometry> drawn;
        for (const Ring& ring : rings_) {
            if (ring.isShell && !drawn.empty())
                polygons.push_back(geos_.polygon(std::exchange(drawn, {})));
            resources_.budget.spend(stepsPerGeosPoint * ring.stretches.size());
            std::vector<Position> corners{ring.path->positions().front()};
            for (const Stretch& stretch : ring.stretches)
                corners.push_back(ring.path->positions()[stretch.last]);
            drawn.push_back(geos_.ring(corners));
        }
        polygons.push_back(geos_.polygon(std::move(drawn)));
        return geos_.collect(GEOS_MULTIPOLYGON, std::move(polygons));
    }

    Resources& resources_;
    const GeosContext& geos_;
    std::vector<Ring> rings_;
};

} // namespace

GeosGeometry sketchOfAreas(Resources& resources, std::span<const PolygonRings> polygons,
                           const Envelope& box) {
    return AreaSketch(resources, polygons, box).finish();
}

} // namespace simfil
