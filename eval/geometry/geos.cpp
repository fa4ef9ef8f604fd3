#include "eval/geometry/geos.hpp"

#include "text/utf8.hpp"

#include <cstring>

namespace simfil {
namespace {

/// These stand in the order of GeometryType.
constexpr std::array geosTypes{
    GEOS_POINT,           GEOS_LINESTRING,   GEOS_POLYGON,           GEOS_MULTIPOINT,
    GEOS_MULTILINESTRING, GEOS_MULTIPOLYGON, GEOS_GEOMETRYCOLLECTION};

/// GEOS takes over the parts of a geometry even when it fails to build it.
std::vector<GEOSGeometry*> handOver(std::vector<GeosGeometry>& parts) {
    std::vector<GEOSGeometry*> released(parts.size());
    std::ranges::transform(parts, released.begin(),
                           [](GeosGeometry& part) { return part.release(); });
    return released;
}

} // namespace

GeosContext::GeosContext(const Session& session) : session_(session), handle_(GEOS_init_r()) {
    if (handle_ == nullptr) throw std::bad_alloc();
    const auto remember = [](const char* text, void* self) {
        auto& message = static_cast<GeosContext*>(self)->message_;
        std::strncpy(message.data(), text, message.size() - 1);
    };
    GEOSContext_setErrorMessageHandler_r(handle_, remember, this);
#if GEOS_VERSION_MAJOR > 3 || GEOS_VERSION_MINOR >= 14
    GEOSContext_setInterruptCallback_r(
        handle_, [](void* self) { return static_cast<GeosContext*>(self)->mustStop() ? 1 : 0; },
        this);
#endif
}

GeosContext::~GeosContext() { GEOS_finish_r(handle_); }

/// GEOS may ask millions of times a second. A yes is not followed by a pause, since an overlay
/// catches the interruption and tries another method.
bool GeosContext::mustStop() noexcept {
    const auto now = std::chrono::steady_clock::now();
    if (now < nextCheck_) return false;
    try {
        session_.checkInterrupt();
    } catch (const Error&) {
        return true;
    } catch (const std::bad_alloc&) {
        return false;
    }
    nextCheck_ = now + std::chrono::milliseconds(1);
    return false;
}

void GeosContext::require(bool succeeded) const {
    if (succeeded) return;
    // What made `mustStop` say yes still holds, and is the error to report.
    session_.checkInterrupt();
    const std::string_view message = message_.data();
    if (message.find("bad_alloc") != std::string_view::npos) throw std::bad_alloc();
    fail("GEOS could not work with this geometry: {}", excerpt(message, message.size()));
}

/// Repeats the last position where there are fewer than GEOS accepts.
GEOSCoordSequence* GeosContext::sequence(std::span<const Position> positions,
                                         std::size_t fewest) const {
    const bool hasZ =
        std::ranges::any_of(positions, [](const Position& at) { return !std::isnan(at.z); });
    const std::size_t count = std::max(positions.size(), fewest);
    std::vector<double> ordinates;
    ordinates.reserve(count * 3);
    for (std::size_t i = 0; i < count; ++i) {
        const Position& at = positions[std::min(i, positions.size() - 1)];
        ordinates.insert(ordinates.end(), {at.x, at.y});
        if (hasZ) ordinates.push_back(at.z);
    }
    GEOSCoordSequence* made = GEOSCoordSeq_copyFromBuffer_r(
        handle_, ordinates.data(), static_cast<unsigned>(count), hasZ ? 1 : 0, 0);
    require(made != nullptr);
    return made;
}

GeosGeometry GeosContext::path(std::span<const Position> positions) const {
    return own(positions.size() == 1
                   ? GEOSGeom_createPoint_r(handle_, sequence(positions, 1))
                   : GEOSGeom_createLineString_r(handle_, sequence(positions, 2)));
}

GeosGeometry GeosContext::ring(std::span<const Position> positions) const {
    return own(GEOSGeom_createLinearRing_r(handle_, sequence(positions, 4)));
}

GeosGeometry GeosContext::polygon(std::vector<GeosGeometry> rings) const {
    std::vector<GEOSGeometry*> released = handOver(rings);
    return own(GEOSGeom_createPolygon_r(handle_, released[0], released.data() + 1,
                                        static_cast<unsigned>(released.size() - 1)));
}

GeosGeometry GeosContext::collect(int type, std::vector<GeosGeometry> parts) const {
    return own(GEOSGeom_createCollection_r(handle_, type, handOver(parts).data(),
                                           static_cast<unsigned>(parts.size())));
}

GeosGeometry GeosContext::convert(Resources& resources, const Geometry& geometry) const {
    resources.budget.spend(stepsPerGeosPoint * (4 + geometry.positions.size()));
    std::vector<GeosGeometry> parts;
    parts.reserve(geometry.partCount);
    switch (geometry.type) {
    case GeometryType::Box: return convert(resources, withoutBox(geometry));
    case GeometryType::Point:
    case GeometryType::LineString: return path(geometry.positions);
    case GeometryType::Polygon:
        resources.budget.spend(stepsPerGeosPoint * geometry.pointCount);
        for (const Geometry& part : geometry.parts()) parts.push_back(ring(part.positions));
        return polygon(std::move(parts));
    default:
        for (const Geometry& part : geometry.parts()) parts.push_back(convert(resources, part));
        return collect(geosTypes[static_cast<std::size_t>(geometry.type) - 1], std::move(parts));
    }
}

GeosGeometry GeosContext::repair(Resources& resources, const Geometry& geometry) const {
    GeosGeometry repaired;
    if (geometry.type == GeometryType::Collection) {
        std::vector<GeosGeometry> parts;
        forEachSimplePart(geometry, [&](const Geometry& part) {
            GeosGeometry next = repair(resources, part);
            if (!truth(GEOSisEmpty_r(handle_, next.get()))) parts.push_back(std::move(next));
        });
        repaired = collect(GEOS_GEOMETRYCOLLECTION, std::move(parts));
    } else {
        repaired = convert(resources, geometry);
        if (geometry.type == GeometryType::Point || truth(GEOSisValid_r(handle_, repaired.get()))) {
            return repaired;
        }
        const auto method = own(GEOSMakeValidParams_create_r(handle_));
        GEOSMakeValidParams_setMethod_r(handle_, method.get(), GEOS_MAKE_VALID_STRUCTURE);
        // A box or polygon without area still stands somewhere.
        GEOSMakeValidParams_setKeepCollapsed_r(handle_, method.get(), 1);
        repaired = own(GEOSMakeValidWithParams_r(handle_, repaired.get(), method.get()));
    }
    const bool isCollection = GEOSGeomTypeId_r(handle_, repaired.get()) == GEOS_GEOMETRYCOLLECTION;
    return isCollection ? own(GEOSUnaryUnion_r(handle_, repaired.get())) : std::move(repaired);
}

std::vector<const GEOSGeometry*> GeosContext::ringsOf(const GEOSGeometry* polygon) const {
    std::vector<const GEOSGeometry*> rings{GEOSGetExteriorRing_r(handle_, polygon)};
    for (int i = 0, count = GEOSGetNumInteriorRings_r(handle_, polygon); i < count; ++i) {
        rings.push_back(GEOSGetInteriorRingN_r(handle_, polygon, i));
    }
    require(std::ranges::count(rings, nullptr) == 0);
    return rings;
}

std::vector<const GEOSGeometry*> GeosContext::membersOf(const GEOSGeometry* collection) const {
    std::vector<const GEOSGeometry*> members;
    for (int i = 0, count = GEOSGetNumGeometries_r(handle_, collection); i < count; ++i) {
        members.push_back(GEOSGetGeometryN_r(handle_, collection, i));
    }
    require(std::ranges::count(members, nullptr) == 0);
    return members;
}

std::vector<Position> GeosContext::positionsOf(Resources& resources,
                                               const GEOSGeometry* simple) const {
    const GEOSCoordSequence* source = GEOSGeom_getCoordSeq_r(handle_, simple);
    unsigned size = 0;
    require(source != nullptr && GEOSCoordSeq_getSize_r(handle_, source, &size) != 0);
    resources.budget.spend(stepsPerGeosPoint * size);
    resources.arena.checkRoomFor(size * sizeof(Position));
    std::vector<Position> positions(size);
    for (unsigned i = 0; i < size; ++i) {
        Position& at = positions[i];
        require(GEOSCoordSeq_getXYZ_r(handle_, source, i, &at.x, &at.y, &at.z) != 0);
        if (!std::isfinite(at.x) || !std::isfinite(at.y) || std::isinf(at.z)) {
            fail("the result's coordinates are too large");
        }
    }
    return positions;
}

Geometry GeosContext::orientedRing(Resources& resources, const GEOSGeometry* ring,
                                   bool isShell) const {
    const std::span<Position> positions =
        resources.arena.copyArray<Position>(positionsOf(resources, ring));
    char isCounterClockwise = 0;
    require(positions.size() < 4 ||
            GEOSCoordSeq_isCCW_r(handle_, GEOSGeom_getCoordSeq_r(handle_, ring),
                                 &isCounterClockwise) != 0);
    if ((isCounterClockwise != 0) != isShell) std::ranges::reverse(positions);
    return makeRing(resources, positions);
}

Geometry GeosContext::convertBack(Resources& resources, const GEOSGeometry* geometry) const {
    if (truth(GEOSisEmpty_r(handle_, geometry))) return {};
    const auto* known = std::ranges::find(geosTypes, GEOSGeomTypeId_r(handle_, geometry));
    const auto type = known == geosTypes.end()
                          ? GeometryType::LineString
                          : static_cast<GeometryType>(known - geosTypes.begin() + 1);
    if (isOneOf(type, GeometryType::Point, GeometryType::LineString)) {
        return makeSimple(resources, type,
                          resources.arena.copyArray<Position>(positionsOf(resources, geometry)));
    }

    const bool isPolygon = type == GeometryType::Polygon;
    const std::vector<const GEOSGeometry*> sources =
        isPolygon ? ringsOf(geometry) : membersOf(geometry);
    const std::span<Geometry> parts = resources.arena.allocateArray<Geometry>(sources.size());
    for (std::size_t i = 0; i < parts.size(); ++i) {
        parts[i] = isPolygon ? orientedRing(resources, sources[i], i == 0)
                             : convertBack(resources, sources[i]);
    }
    return makeComposite(resources, type, parts);
}

} // namespace simfil
