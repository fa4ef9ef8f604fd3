// Geometries in other coordinate systems. None of them may be empty.
#pragma once

#include "eval/geometry/geometry.hpp"

namespace simfil {

/// Moves the vertices, as other tools do; a geometry without a system is taken as WGS 84. Only a
/// box, and an edge across the date line, gain vertices.
Geometry transformed(Resources& resources, const Geometry& geometry, System target);

/// Gives the same points in a system that differs from its own: edges gain vertices to keep their
/// course to a centimetre. Gives null if it lies so far outside the target's area that it could be
/// torn or turned inside out, which cannot happen in degrees. A lasting geometry is redrawn once.
const Geometry* redrawnIn(Resources& resources, const Geometry& geometry, System target);

/// Works as `redrawnIn` does, but throws in place of null, and gives the geometry itself if nothing
/// has to change.
const Geometry& broughtInto(Resources& resources, const Geometry& geometry, System target);

/// Gives the geometry in WGS 84, with longitudes that begin at `west`. The geometry must differ
/// from WGS 84.
Geometry inDegreesFrom(Resources& resources, const Geometry& geometry, double west);

/// Gives degrees that are not cut at the date line, for measures along geodesics.
Geometry inOpenDegrees(Resources& resources, const Geometry& geometry);

/// Which operand is the same for every document, if just one is.
enum class FixedOperand : std::uint8_t { Unknown, First, Second };

/// The two geometries of a test or a measure.
struct Operands {
    const Geometry& first;
    const Geometry& second;

    [[nodiscard]] System system() const { return first.system.orElse(second.system); }
    /// It is quick, and true for nearly all pairs that need no transform.
    [[nodiscard]] bool arePlainlyAligned() const {
        const auto isPlain = [](System it) { return it.isNone() || it == System::wgs84(); };
        return first.system == second.system || (isPlain(first.system) && isPlain(second.system));
    }
};

/// Gives the same coordinates, with GeoJSON declared as WGS 84 where the other's system makes it
/// so.
Operands asTheyMeet(Resources& resources, const Operands& given);

/// The fixed one is transformed; else the one that is more like WGS 84; else the second.
bool movesFirst(FixedOperand fixed, System first, System second);

/// Brings both operands into one system.
Operands inOneSystem(Resources& resources, const Operands& given, FixedOperand fixed);
/// Does the same where any system will do, so that degrees serve if the other cannot hold them.
Operands inAnySystem(Resources& resources, const Operands& given, FixedOperand fixed);

/// Brings many geometries into the first system that one of them has.
class CommonSystem {
public:
    const Geometry& admit(Resources& resources, const Geometry& geometry);
    [[nodiscard]] System system() const { return admitted_.system; }

private:
    Whereabouts admitted_;
};

/// Gives the system in which the two are measured in metres.
System degreesFor(System first, System second);
Operands inDegrees(Resources& resources, const Operands& given);

} // namespace simfil
