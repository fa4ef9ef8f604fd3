#include "eval/geometry/topology.hpp"

#include "eval/geometry/passage.hpp"

namespace simfil {

namespace {

/// Relates point sets piece by piece.
class Topology {
public:
    explicit Topology(Resources& resources)
        : resources_(resources), geos_(resources.session.shared<GeosContext>()) {}

    [[nodiscard]] Piece pieceAt(const Position& at) const { return {geos_, geos_.path({&at, 1})}; }

    bool meets(PointSet& set, Piece& other) const {
        return set.anyNear(resources_, other.envelope(),
                           [&](Piece& piece) { return piece.intersects(resources_, other); });
    }

    bool covers(PointSet& set, Piece& other) const {
        if (other.dimension() == 0) return meets(set, other);
        if (oneAreaCovers(set, other)) return true;
        if (other.dimension() == 2) return unitedAreasCover(set, other);
        return holdsEachVertex(set, other) &&
               std::ranges::all_of(
                   other.segmentsNear(resources_, other.envelope()),
                   [&](const Segment& segment) { return coversSegment(set, segment); });
    }

    /// An open area that meets any part of a piece also meets the interior of its set.
    bool meetsOpenArea(PointSet& set, Piece& other) const {
        const std::vector<Piece*> areas = areasMeeting(set, other);
        if (std::ranges::any_of(areas, [&](Piece* area) { return reachesInto(*area, other); }))
            return true;
        // A point or a line can lie on the seam between two.
        return other.dimension() < 2 && areas.size() > 1 &&
               reachesInto(set.unionOf(resources_, areas), other);
    }

    /// Neither set may meet an open area of the other, and the line must belong to the first.
    SharedInterior sharedWithLines(PointSet& a, Piece& line, PointSet& b) const {
        SharedInterior shared = SharedInterior::None;
        for (const Segment& own : line.segmentsNear(resources_, b.envelope())) {
            for (const Segment& other : segmentsNear(b, own, 1)) {
                if (const auto stretch = sharedStretch(geos_, own, other)) {
                    if (!liesOnArea(a, *stretch) && !liesOnArea(b, *stretch))
                        return SharedInterior::More;
                } else if (const auto at = shared == SharedInterior::None
                                               ? sharedPoint(geos_, own, other)
                                               : std::nullopt) {
                    if (isInsideLine(a, *at) && isInsideLine(b, *at))
                        shared = SharedInterior::Points;
                }
            }
        }
        return shared;
    }

    /// The point must be in the set.
    bool isInsideLineOrLone(PointSet& set, Piece& point) const {
        const bool isOnMore = set.anyNear(resources_, point.envelope(), [&](Piece& piece) {
            return piece.dimension() > 0 && piece.intersects(resources_, point);
        });
        return !isOnMore || isInsideLine(set, {point.envelope().minX, point.envelope().minY});
    }

private:
    [[nodiscard]] Piece pieceAlong(const Segment& segment) const {
        return {geos_, geos_.path(std::array{segment.from, segment.to})};
    }

    std::vector<Piece*> areasMeeting(PointSet& set, Piece& other) const {
        std::vector<Piece*> areas;
        set.anyNear(resources_, other.envelope(), [&](Piece& piece) {
            if (piece.dimension() == 2 && piece.intersects(resources_, other))
                areas.push_back(&piece);
            return false;
        });
        return areas;
    }

    /// Gives the nearby segments of the lines, and of the rings too if `highest` is 2.
    std::vector<Segment> segmentsNear(PointSet& set, const Segment& segment, int highest) const {
        std::vector<Segment> near;
        set.anyNear(resources_, segment.envelope(), [&](Piece& piece) {
            if (piece.dimension() <= highest)
                std::ranges::copy(piece.segmentsNear(resources_, segment.envelope()),
                                  std::back_inserter(near));
            return false;
        });
        return near;
    }

    bool holdsEachVertex(PointSet& set, const Piece& other) const {
        return std::ranges::all_of(other.paths(resources_)[0], [&](const Position& at) {
            return holdsPoint(resources_, set, at);
        });
    }

    bool liesDeepIn(Piece& area, const Piece& other) const {
        return area.envelope().covers(other.envelope()) &&
               geos_.truth(GEOSPreparedContainsProperly_r(geos_.handle(), area.prepared(resources_),
                                                          other.plain(resources_)));
    }

    bool somePassage(Piece& area, Piece& other, bool Passage::* where) const {
        return std::ranges::any_of(other.segmentsNear(resources_, area.envelope()),
                                   [&](const Segment& segment) {
                                       return passageThrough(resources_, area, segment).*where;
                                   });
    }

    bool areaCovers(Piece& area, Piece& other) const {
        if (other.dimension() == 2) return area.covers(resources_, other);
        return area.envelope().covers(other.envelope()) &&
               (liesDeepIn(area, other) || (area.intersects(resources_, other) &&
                                            !somePassage(area, other, &Passage::isOutside)));
    }

    bool oneAreaCovers(PointSet& set, Piece& other) const {
        return set.anyNear(resources_, other.envelope(), [&](Piece& piece) {
            return piece.dimension() == 2 && areaCovers(piece, other);
        });
    }

    bool unitedAreasCover(PointSet& set, Piece& other) const {
        const std::vector<Piece*> areas = areasMeeting(set, other);
        return areas.size() > 1 && holdsEachVertex(set, other) &&
               areaCovers(set.unionOf(resources_, areas), other);
    }

    bool liesOnArea(PointSet& set, const Segment& segment) const {
        Piece line = pieceAlong(segment);
        return oneAreaCovers(set, line) || unitedAreasCover(set, line);
    }

    bool coversSegment(PointSet& set, const Segment& segment) const {
        std::vector<Segment> stretches;
        for (const Segment& other : segmentsNear(set, segment, 2)) {
            if (const auto stretch = sharedStretch(geos_, segment, other))
                stretches.push_back(*stretch);
        }
        return std::ranges::all_of(withoutStretches(segment, std::move(stretches)),
                                   [&](const Segment& gap) { return liesOnArea(set, gap); });
    }

    bool reachesInto(Piece& area, Piece& other) const {
        if (liesDeepIn(area, other) || somePassage(area, other, &Passage::isInside)) return true;
        return other.dimension() == 2 &&
               geos_.truth(GEOSRelatePattern_r(geos_.handle(), area.plain(resources_),
                                               other.plain(resources_), "T********"));
    }

    bool isInsideLine(PointSet& set, const Position& at) const {
        Piece point = pieceAt(at);
        return !set.isLineEnd(resources_, at) && areasMeeting(set, point).empty();
    }

    Resources& resources_;
    const GeosContext& geos_;
};

} // namespace

bool holdsPoint(Resources& resources, PointSet& set, const Position& at) {
    return set.anyNear(resources, Envelope::of(at),
                       [&](Piece& piece) { return piece.holds(resources, at); });
}

bool setsMeet(Resources& resources, PointSet& a, PointSet& b) {
    if (a.memberCount() > b.memberCount()) return setsMeet(resources, b, a);
    return a.anyNear(resources, b.envelope(),
                     [&](Piece& piece) { return Topology(resources).meets(b, piece); });
}

bool setCovers(Resources& resources, PointSet& outer, PointSet& inner) {
    bool hasPiece = false;
    const bool reachesOut = inner.anyNear(resources, inner.envelope(), [&](Piece& piece) {
        hasPiece = true;
        return !outer.envelope().covers(piece.envelope()) ||
               !Topology(resources).covers(outer, piece);
    });
    return hasPiece && !reachesOut;
}

SharedInterior sharedInterior(Resources& resources, PointSet& a, PointSet& b) {
    const Topology topology(resources);
    const auto entersArea = [&](PointSet& set, PointSet& other, int highest) {
        return set.anyNear(resources, other.envelope(), [&](Piece& piece) {
            return piece.dimension() <= highest && topology.meetsOpenArea(other, piece);
        });
    };
    if (entersArea(a, b, 2) || entersArea(b, a, 1)) return SharedInterior::More;

    SharedInterior shared = SharedInterior::None;
    a.anyNear(resources, b.envelope(), [&](Piece& piece) {
        if (piece.dimension() == 1)
            shared = std::max(shared, topology.sharedWithLines(a, piece, b));
        return shared == SharedInterior::More;
    });
    if (shared != SharedInterior::None) return shared;

    const auto hasInnerPoint = [&](PointSet& set, PointSet& other) {
        return set.anyNear(resources, other.envelope(), [&](Piece& piece) {
            return piece.dimension() == 0 && topology.meets(other, piece) &&
                   topology.isInsideLineOrLone(set, piece) &&
                   topology.isInsideLineOrLone(other, piece);
        });
    };
    return hasInnerPoint(a, b) || hasInnerPoint(b, a) ? SharedInterior::Points
                                                      : SharedInterior::None;
}

} // namespace simfil
