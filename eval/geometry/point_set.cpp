#include "eval/geometry/point_set.hpp"

namespace simfil {

namespace {

constexpr std::size_t mostKeptUnions = 32;

void addPieces(const GeosContext& geos, const GEOSGeometry* geometry, std::vector<Piece>& pieces) {
    if (geos.truth(GEOSisEmpty_r(geos.handle(), geometry))) return;
    if (GEOSGeomTypeId_r(geos.handle(), geometry) <= GEOS_POLYGON) {
        pieces.emplace_back(geos, geos.own(GEOSGeom_clone_r(geos.handle(), geometry)));
        return;
    }
    for (const GEOSGeometry* member : geos.membersOf(geometry)) addPieces(geos, member, pieces);
}

} // namespace

Piece::Piece(const GeosContext& geos, GeosGeometry geometry)
    : geometry_(std::move(geometry)),
      dimension_(GEOSGeom_getDimensions_r(geos.handle(), geometry_.get())),
      pointCount_(
          static_cast<std::size_t>(GEOSGetNumCoordinates_r(geos.handle(), geometry_.get()))) {
    auto& [west, south, east, north] = envelope_;
    geos.require(
        GEOSGeom_getExtent_r(geos.handle(), geometry_.get(), &west, &south, &east, &north) != 0);
}

const GEOSGeometry* Piece::plain(Resources& resources) const {
    resources.budget.spend(16 + (pointCount_ * 4));
    return geometry_.get();
}

const GEOSPreparedGeometry* Piece::prepared(Resources& resources) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    if (!prepared_) prepared_ = geos.own(GEOSPrepare_r(geos.handle(), plain(resources)));
    return prepared_.get();
}

std::vector<std::vector<Position>> Piece::paths(Resources& resources) const {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    std::vector<std::vector<Position>> all;
    const auto addPath = [&](const GEOSGeometry* path) {
        all.push_back(geos.positionsOf(resources, path));
    };
    // A simple geometry is its own only member.
    for (const GEOSGeometry* member : geos.membersOf(geometry_.get())) {
        if (dimension_ == 2) {
            std::ranges::for_each(geos.ringsOf(member), addPath);
        } else {
            addPath(member);
        }
    }
    return all;
}

std::vector<Segment> Piece::segmentsNear(Resources& resources, const Envelope& box) {
    if (segments_.empty() && dimension_ > 0) {
        std::vector<Segment> segments;
        BoxIndex index;
        for (const std::vector<Position>& path : paths(resources)) {
            for (std::size_t i = 1; i < path.size(); ++i) {
                if (!path[i - 1].isAt(path[i]))
                    index.add(
                        segments.emplace_back(Segment::between(path[i - 1], path[i])).envelope());
            }
        }
        segments_ = std::move(segments);
        segmentIndex_ = std::move(index);
    }
    std::vector<Segment> near;
    for (const std::size_t index : segmentIndex_.meeting(resources.budget, box))
        near.push_back(segments_[index]);
    resources.budget.spend(near.size() * 4);
    return near;
}

bool Piece::holds(Resources& resources, const Position& at) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    resources.budget.spend(32);
    if (dimension_ == 0) return envelope_.covers(Envelope::of(at));
    // A prepared line would be scanned from end to end.
    if (dimension_ == 1)
        return std::ranges::any_of(
            segmentsNear(resources, Envelope::of(at)),
            [&](const Segment& segment) { return liesOn(geos, at, segment); });
    const GeosGeometry point = geos.own(GEOSGeom_createPointFromXY_r(geos.handle(), at.x, at.y));
    return geos.truth(GEOSPreparedIntersects_r(geos.handle(), prepared(resources), point.get()));
}

// Always through the prepared form, and with roles that the two alone decide, so that no earlier
// use can change the answer.
bool Piece::intersects(Resources& resources, Piece& other) {
    if (pointCount_ < other.pointCount_) return other.intersects(resources, *this);
    if (other.dimension_ == 0)
        return holds(resources, {other.envelope_.minX, other.envelope_.minY});
    const GeosContext& geos = resources.session.shared<GeosContext>();
    return geos.truth(
        GEOSPreparedIntersects_r(geos.handle(), prepared(resources), other.plain(resources)));
}

bool Piece::covers(Resources& resources, const Piece& other) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    return envelope_.covers(other.envelope_) &&
           geos.truth(
               GEOSPreparedCovers_r(geos.handle(), prepared(resources), other.plain(resources)));
}

double Piece::distanceTo(Resources& resources, const Piece& smaller) {
    const GeosContext& geos = resources.session.shared<GeosContext>();
    double distance = 0;
    // Preparing indexes nothing but lines and polygons.
    if (GEOSGeomTypeId_r(geos.handle(), geometry_.get()) == GEOS_MULTILINESTRING) {
        geos.require(GEOSPreparedDistance_r(geos.handle(), prepared(resources),
                                            smaller.plain(resources), &distance) != 0);
    } else {
        const auto measure = smaller.pointCount_ <= 16 ? GEOSDistance_r : GEOSDistanceIndexed_r;
        geos.require(
            measure(geos.handle(), plain(resources), smaller.plain(resources), &distance) != 0);
    }
    return distance;
}

PointSet::PointSet(const Geometry& geometry) : whole_(geometry) {
    forEachSimplePart(whole_, [&](const Geometry& part) { members_.push_back({&part, {}}); });
    if (members_.size() == 1) return;
    for (const Member& member : members_) index_.add(member.shape->envelope);
}

std::vector<Piece>& PointSet::piecesOf(Resources& resources, std::size_t member) {
    auto& [shape, known] = members_[member];
    if (known) return *known;
    const GeosContext& geos = resources.session.shared<GeosContext>();
    GeosGeometry valid = geos.repair(resources, *shape);
    // A flat ring runs over itself, which would hide the ends of its line.
    if (whole_.isMulti() && shape->hasArea &&
        GEOSGeom_getDimensions_r(geos.handle(), valid.get()) == 1) {
        valid = geos.own(GEOSUnaryUnion_r(geos.handle(), valid.get()));
    }
    std::vector<Piece> pieces;
    if (GEOSGeomTypeId_r(geos.handle(), valid.get()) <= GEOS_POLYGON &&
        !geos.truth(GEOSisEmpty_r(geos.handle(), valid.get()))) {
        pieces.emplace_back(geos, std::move(valid));
    } else {
        addPieces(geos, valid.get(), pieces);
    }
    return known.emplace(std::move(pieces));
}

int PointSet::dimension(Resources& resources) {
    if (dimension_) return *dimension_;
    int highest = -1;
    anyNear(resources, envelope(), [&](const Piece& piece) {
        highest = std::max(highest, piece.dimension());
        return highest == 2;
    });
    return dimension_.emplace(highest);
}

bool PointSet::isLineEnd(Resources& resources, const Position& at) {
    if (!lineEnds_) {
        std::vector<Position> ends;
        anyNear(resources, envelope(), [&](const Piece& piece) {
            if (piece.dimension() != 1) return false;
            const std::vector<Position> line = piece.paths(resources)[0];
            ends.insert(ends.end(), {line.front(), line.back()});
            return false;
        });
        std::ranges::sort(ends, isBefore);
        lineEnds_ = std::move(ends);
    }
    return std::ranges::equal_range(*lineEnds_, at, isBefore).size() % 2 == 1;
}

Piece& PointSet::unionOf(Resources& resources, const std::vector<Piece*>& areas) {
    if (const auto known = unions_.find(areas); known != unions_.end()) return known->second;
    const GeosContext& geos = resources.session.shared<GeosContext>();
    std::vector<GeosGeometry> copies;
    for (const Piece* area : areas) {
        resources.budget.spend(area->pointCount() * 64);
        copies.push_back(geos.own(GEOSGeom_clone_r(geos.handle(), area->plain(resources))));
    }
    const GeosGeometry all = geos.collect(GEOS_GEOMETRYCOLLECTION, std::move(copies));
    if (unions_.size() == mostKeptUnions) unions_.clear();
    return unions_.try_emplace(areas, geos, geos.own(GEOSUnaryUnion_r(geos.handle(), all.get())))
        .first->second;
}

Piece& PointSet::edges(Resources& resources) {
    if (edges_) return *edges_;
    const GeosContext& geos = resources.session.shared<GeosContext>();
    std::vector<GeosGeometry> lines;
    bool hasPoints = false;
    anyNear(resources, envelope(), [&](const Piece& piece) {
        for (const std::vector<Position>& path : piece.paths(resources))
            lines.push_back(geos.path(path));
        hasPoints = hasPoints || piece.dimension() == 0;
        return false;
    });
    return edges_.emplace(
        geos,
        geos.collect(hasPoints ? GEOS_GEOMETRYCOLLECTION : GEOS_MULTILINESTRING, std::move(lines)));
}

IndexedOperands& PointSet::operands(Resources& resources) {
    return operands_ ? *operands_ : operands_.emplace(resources, whole_);
}

} // namespace simfil
