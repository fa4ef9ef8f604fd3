#include "eval/geometry/passage.hpp"

#include <numeric>

namespace simfil {

namespace {

/// The chord must meet the boundary at its ends only.
bool isChordInside(Resources& resources, Piece& area, const Segment& chord) {
    // The middle is rounded, so it counts only if all around it agrees.
    const Position middle{std::midpoint(chord.from.x, chord.to.x),
                          std::midpoint(chord.from.y, chord.to.y)};
    const double margin = std::max(std::abs(middle.x), std::abs(middle.y)) * 1e-14;
    int inside = 0;
    for (const auto& [dx, dy] :
         {std::pair(-margin, -margin), {-margin, margin}, {margin, -margin}, {margin, margin}}) {
        inside += area.holds(resources, {middle.x + dx, middle.y + dy}) ? 1 : 0;
    }
    if (inside % 4 == 0) return inside == 4;
    const GeosContext& geos = resources.session.shared<GeosContext>();
    resources.budget.spend(area.pointCount() * 4);
    return area.covers(resources, Piece(geos, geos.path(std::array{chord.from, chord.to})));
}

} // namespace

Passage passageThrough(Resources& resources, Piece& area, const Segment& segment) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    // Stretches on the boundary, and contacts with it as stretches of no length.
    std::vector<Segment> onBoundary;
    std::vector<Segment> crossed;
    for (const Segment& edge : area.segmentsNear(resources, segment.envelope())) {
        if (const auto stretch = sharedStretch(geos, segment, edge)) {
            onBoundary.push_back(*stretch);
        } else if (crossProperly(geos, segment, edge)) {
            crossed.push_back(edge);
        } else if (const auto at = sharedPoint(geos, segment, edge)) {
            onBoundary.push_back({*at, *at});
        }
    }
    for (const Segment& edge : crossed) {
        // Another ring may touch the edge just there.
        resources.budget.spend(onBoundary.size());
        const auto endsOnEdge = [&](const Segment& it) {
            return liesOn(geos, it.from, edge) || liesOn(geos, it.to, edge);
        };
        if (std::ranges::none_of(onBoundary, endsOnEdge)) return {true, true};
    }

    const auto isContact = [&](const Position& at) {
        return std::ranges::any_of(
            onBoundary, [&](const Segment& it) { return it.from.isAt(at) || it.to.isAt(at); });
    };
    const bool startsFree = !isContact(segment.from);
    const bool endsFree = !isContact(segment.to);
    Passage passage;
    for (const Segment& gap : withoutStretches(segment, onBoundary)) {
        const bool isInside =
            startsFree && gap.from.isAt(segment.from) ? area.holds(resources, gap.from)
            : endsFree && gap.to.isAt(segment.to)     ? area.holds(resources, gap.to)
                                                      : isChordInside(resources, area, gap);
        (isInside ? passage.isInside : passage.isOutside) = true;
    }
    return passage;
}

} // namespace simfil
