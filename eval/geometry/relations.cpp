#include "eval/geometry/relations.hpp"

#include "eval/geometry/geos.hpp"

namespace simfil {
namespace {

/// A geometry's GEOS forms: its own if it lasts, otherwise built for one test.
class Operand {
public:
    Operand(Context& context, const Geometry& geometry)
        : context_(context), geos_(context.session.geos()), pointCount_(geometry.pointCount),
          forms_(geometry.geosForms != nullptr ? geometry.geosForms : &temporary_) {
        if (!forms_->repaired) forms_->repaired = geos_.repair(context, geometry);
        ++forms_->uses;
    }

    [[nodiscard]] const GEOSGeometry* plain() const {
        context_.budget.spend(pointCount_ * 4);
        return forms_->repaired.get();
    }

    /// Null until it has been used before. GEOS 3.11 gives wrong answers where either side is a
    /// collection.
    [[nodiscard]] const GEOSPreparedGeometry* preparedFor(const Operand& other) const {
        if (forms_->uses < 2 || isCollection() || other.isCollection()) return nullptr;
        if (!forms_->prepared) forms_->prepared = geos_.own(GEOSPrepare_r(geos_.handle(), plain()));
        return forms_->prepared.get();
    }

    [[nodiscard]] bool isEmpty() const {
        return geos_.truth(GEOSisEmpty_r(geos_.handle(), forms_->repaired.get()));
    }

private:
    [[nodiscard]] bool isCollection() const {
        return GEOSGeomTypeId_r(geos_.handle(), forms_->repaired.get()) == GEOS_GEOMETRYCOLLECTION;
    }

    Context& context_;
    GeosContext& geos_;
    std::size_t pointCount_;
    GeosForms temporary_;
    GeosForms* forms_;
};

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

bool operandsIntersect(const GeosContext& geos, const Operand& a, const Operand& b) {
    if (const auto* prepared = b.preparedFor(a)) {
        return geos.truth(GEOSPreparedIntersects_r(geos.handle(), prepared, a.plain()));
    }
    if (const auto* prepared = a.preparedFor(b)) {
        return geos.truth(GEOSPreparedIntersects_r(geos.handle(), prepared, b.plain()));
    }
    return geos.truth(GEOSIntersects_r(geos.handle(), a.plain(), b.plain()));
}

/// For tests that preparing does not speed up. Each needs the operands to meet, which it does.
bool meetAnd(decltype(GEOSTouches_r)* test, Context& context, const Geometry& a,
             const Geometry& b) {
    if (areApart(a, b)) return false;
    const GeosContext& geos = context.session.geos();
    const Operand left(context, a);
    const Operand right(context, b);
    return operandsIntersect(geos, left, right) &&
           geos.truth(test(geos.handle(), left.plain(), right.plain()));
}

} // namespace

bool intersects(Context& context, const Geometry& a, const Geometry& b) {
    if (areApart(a, b)) return false;
    if (liesInBox(a, b) || liesInBox(b, a)) return true;
    return operandsIntersect(context.session.geos(), Operand(context, a), Operand(context, b));
}

bool covers(Context& context, const Geometry& outer, const Geometry& inner) {
    if (areApart(outer, inner)) return false;
    // Repairing can cut a spike off a polygon, so only points and lines surely reach their
    // envelope.
    if (!inner.hasArea && !outer.envelope.covers(inner.envelope)) return false;
    if (liesInBox(inner, outer)) return true;
    const GeosContext& geos = context.session.geos();
    const Operand container(context, outer);
    const Operand content(context, inner);
    if (const auto* prepared = container.preparedFor(content)) {
        return geos.truth(GEOSPreparedCovers_r(geos.handle(), prepared, content.plain()));
    }
    return geos.truth(GEOSCovers_r(geos.handle(), container.plain(), content.plain()));
}

bool touches(Context& context, const Geometry& a, const Geometry& b) {
    return meetAnd(GEOSTouches_r, context, a, b);
}
bool crosses(Context& context, const Geometry& a, const Geometry& b) {
    return meetAnd(GEOSCrosses_r, context, a, b);
}
bool overlaps(Context& context, const Geometry& a, const Geometry& b) {
    return meetAnd(GEOSOverlaps_r, context, a, b);
}

double planarDistance(Context& context, const Geometry& a, const Geometry& b) {
    if (a.type == GeometryType::Point && b.type == GeometryType::Point) {
        const double dx = a.positions[0].x - b.positions[0].x;
        const double dy = a.positions[0].y - b.positions[0].y;
        return std::sqrt((dx * dx) + (dy * dy));
    }
    const GeosContext& geos = context.session.geos();
    const Operand left(context, a);
    const Operand right(context, b);
    if (left.isEmpty() || right.isEmpty()) return std::numeric_limits<double>::quiet_NaN();
    // The indexed distance is between outlines, so it does not see one operand inside the other.
    if (!areApart(a, b) && operandsIntersect(geos, left, right)) return 0;
    double distance = 0;
    if (const auto* prepared = right.preparedFor(left)) {
        geos.require(GEOSPreparedDistance_r(geos.handle(), prepared, left.plain(), &distance) != 0);
    } else if (const auto* preparedLeft = left.preparedFor(right)) {
        geos.require(
            GEOSPreparedDistance_r(geos.handle(), preparedLeft, right.plain(), &distance) != 0);
    } else {
        geos.require(GEOSDistanceIndexed_r(geos.handle(), left.plain(), right.plain(), &distance) !=
                     0);
    }
    return distance;
}

} // namespace simfil
