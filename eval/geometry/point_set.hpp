// A geometry as the valid points, lines and polygons whose union it is. GEOS is only ever asked
// about single ones: on collections, version 3.11 fails or errs, and uniting moves vertices.

#pragma once

#include "eval/geometry/box_index.hpp"
#include "eval/geometry/overlay_operand.hpp"
#include "eval/geometry/segment.hpp"

#include <map>

namespace simfil {

/// A valid point, line or polygon, or the union of some polygons.
class Piece {
public:
    Piece(const GeosContext& geos, GeosGeometry geometry);

    [[nodiscard]] int dimension() const { return dimension_; }
    [[nodiscard]] const Envelope& envelope() const { return envelope_; }
    [[nodiscard]] std::size_t pointCount() const { return pointCount_; }

    /// Gives the geometry for one pass of GEOS over it, and counts the steps of that.
    const GEOSGeometry* plain(Resources& resources) const;
    const GEOSPreparedGeometry* prepared(Resources& resources);
    /// Gives the positions of the point, the line or each ring.
    [[nodiscard]] std::vector<std::vector<Position>> paths(Resources& resources) const;
    /// Gives those whose envelope meets the box.
    std::vector<Segment> segmentsNear(Resources& resources, const Envelope& box);

    bool holds(Resources& resources, const Position& at);
    bool intersects(Resources& resources, Piece& other);
    /// The other piece must be smaller, and must not meet this one.
    double distanceTo(Resources& resources, const Piece& smaller);
    /// This piece must be an area.
    bool covers(Resources& resources, const Piece& other);

private:
    GeosGeometry geometry_;
    /// Borrows `geometry_`, so it is declared after it and destroyed first.
    GeosPrepared prepared_;
    int dimension_;
    std::size_t pointCount_;
    Envelope envelope_;
    std::vector<Segment> segments_;
    BoxIndex segmentIndex_;
};

/// The pieces of one geometry. Its members are checked and repaired only once a search comes near
/// them.
class PointSet {
public:
    explicit PointSet(const Geometry& geometry);
    PointSet(const PointSet&) = delete;
    PointSet& operator=(const PointSet&) = delete;

    [[nodiscard]] const Envelope& envelope() const { return whole_.envelope; }
    [[nodiscard]] std::size_t memberCount() const { return members_.size(); }

    /// Tells whether the test holds for some piece whose envelope meets the box.
    template <typename Test>
    bool anyNear(Resources& resources, const Envelope& box, const Test& test) {
        const auto holdsIn = [&](std::size_t member) {
            return std::ranges::any_of(piecesOf(resources, member), [&](Piece& piece) {
                return piece.envelope().intersects(box) && test(piece);
            });
        };
        return members_.size() == 1
                   ? holdsIn(0)
                   : std::ranges::any_of(index_.meeting(resources.budget, box), holdsIn);
    }

    /// Gives the highest dimension of its pieces, or -1 if repairing leaves none.
    int dimension(Resources& resources);
    /// Tells whether an odd number of its lines end there.
    bool isLineEnd(Resources& resources, const Position& at);
    /// Unites some of its areas. The result is valid until the next call.
    Piece& unionOf(Resources& resources, const std::vector<Piece*>& areas);
    /// Gives all its points, lines and rings; one multi-line unless it has points. It must not be
    /// empty.
    Piece& edges(Resources& resources);
    /// Gives the form in which an overlay takes it.
    IndexedOperands& operands(Resources& resources);

private:
    /// One simple part of the geometry. It has no pieces until a search comes near it.
    struct Member {
        const Geometry* shape = nullptr;
        std::optional<std::vector<Piece>> pieces;
    };

    std::vector<Piece>& piecesOf(Resources& resources, std::size_t member);

    Geometry whole_;
    std::vector<Member> members_;
    BoxIndex index_;
    std::optional<int> dimension_;
    std::optional<std::vector<Position>> lineEnds_;
    std::map<std::vector<Piece*>, Piece> unions_;
    std::optional<Piece> edges_;
    std::optional<IndexedOperands> operands_;
};

} // namespace simfil
