// Ownership, errors and conversion for GEOS's reentrant C API.
#pragma once

#include "eval/geometry/geometry.hpp"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <array>
#include <vector>

namespace simfil {

inline constexpr std::size_t stepsPerGeosPoint = 32;

/// Frees an object of GEOS in the context that made it.
struct GeosDeleter {
    GEOSContextHandle_t handle = nullptr;

    void operator()(GEOSGeometry* geometry) const { GEOSGeom_destroy_r(handle, geometry); }
    void operator()(const GEOSPreparedGeometry* prepared) const {
        GEOSPreparedGeom_destroy_r(handle, prepared);
    }
    void operator()(GEOSMakeValidParams* parameters) const {
        GEOSMakeValidParams_destroy_r(handle, parameters);
    }
};

using GeosGeometry = std::unique_ptr<GEOSGeometry, GeosDeleter>;

using GeosPrepared = std::unique_ptr<const GEOSPreparedGeometry, GeosDeleter>;

/// Owns a context of GEOS, converts geometries to and from it, and turns its failures into errors.
class GeosContext {
public:
    explicit GeosContext(const Session& session);
    GeosContext(const GeosContext&) = delete;
    GeosContext& operator=(const GeosContext&) = delete;
    ~GeosContext();

    [[nodiscard]] GEOSContextHandle_t handle() const { return handle_; }

    /// These take the result of a GEOS call, and throw with GEOS's message if it failed.
    template <typename T>
    std::unique_ptr<T, GeosDeleter> own(T* result) const {
        require(result != nullptr);
        return {result, {handle_}};
    }
    [[nodiscard]] bool truth(char result) const {
        require(result != 2);
        return result == 1;
    }
    void require(bool succeeded) const;

    /// Gives the geometry as it is, valid or not.
    GeosGeometry convert(Resources& resources, const Geometry& geometry) const;
    /// Gives a valid geometry, with overlapping parts united.
    GeosGeometry repair(Resources& resources, const Geometry& geometry) const;
    /// Shells run counter-clockwise and holes clockwise, as RFC 7946 asks.
    Geometry convertBack(Resources& resources, const GEOSGeometry* geometry) const;

    /// Gives a point for one position, else a line.
    [[nodiscard]] GeosGeometry path(std::span<const Position> positions) const;
    [[nodiscard]] GeosGeometry ring(std::span<const Position> positions) const;
    /// The shell comes first.
    [[nodiscard]] GeosGeometry polygon(std::vector<GeosGeometry> rings) const;
    [[nodiscard]] GeosGeometry collect(int type, std::vector<GeosGeometry> parts) const;
    /// It takes a point, a line or a ring.
    [[nodiscard]] std::vector<Position> positionsOf(Resources& resources,
                                                    const GEOSGeometry* simple) const;
    /// The shell comes first.
    [[nodiscard]] std::vector<const GEOSGeometry*> ringsOf(const GEOSGeometry* polygon) const;
    [[nodiscard]] std::vector<const GEOSGeometry*> membersOf(const GEOSGeometry* collection) const;

private:
    [[nodiscard]] GEOSCoordSequence* sequence(std::span<const Position> positions,
                                              std::size_t fewest) const;
    Geometry orientedRing(Resources& resources, const GEOSGeometry* ring, bool isShell) const;
    bool mustStop() noexcept;

    const Session& session_;
    std::chrono::steady_clock::time_point nextCheck_;
    GEOSContextHandle_t handle_;
    std::array<char, 256> message_{};
};

} // namespace simfil
