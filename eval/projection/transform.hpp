// Geometries in other coordinate systems. None of them may be empty.
#pragma once

#include "eval/geometry/geometry.hpp"

namespace simfil {

/// Moves the vertices, as other tools do; a geometry without a system is taken as WGS 84. Only a
/// box, and an edge across the date line, gain vertices.
Geometry transformed(Resources& resources, const Geometry& geometry, System target);

/// The same points in a system that differs from its own: edges gain vertices to keep their course
/// to a centimetre. Null if it lies so far outside the target's area that it could be torn or
/// turned inside out, which cannot happen in degrees. A lasting geometry is redrawn once.
const Geometry* redrawnIn(Resources& resources, const Geometry& geometry, System target);

/// The same, but an error in place of null, and the geometry itself if nothing has to change.
const Geometry& broughtInto(Resources& resources, const Geometry& geometry, System target);

/// For measures along geodesics: not cut at the date line.
Geometry inOpenDegrees(Resources& resources, const Geometry& geometry);

/// Which operand is the same for every document, if just one is.
enum class FixedOperand : std::uint8_t { Unknown, First, Second };

struct Operands {
    const Geometry& first;
    const Geometry& second;

    [[nodiscard]] System system() const { return first.system.orElse(second.system); }
};

/// The fixed one is transformed; else one in degrees; else the second.
bool movesFirst(FixedOperand fixed, System first, System second);

/// Both in one system.
Operands inOneSystem(Resources& resources, const Operands& given, FixedOperand fixed);
/// The same where any system will do, so that degrees serve if the other cannot hold them.
Operands inAnySystem(Resources& resources, const Operands& given, FixedOperand fixed);

/// Brings many geometries into the first system that one of them has.
class CommonSystem {
public:
    const Geometry& admit(Resources& resources, const Geometry& geometry) {
        system_ = system_.orElse(geometry.system);
        return broughtInto(resources, geometry, system_);
    }
    [[nodiscard]] System system() const { return system_; }

private:
    System system_;
};

/// The system in which the two are measured in metres.
System degreesFor(System first, System second);
Operands inDegrees(Resources& resources, const Operands& given);

} // namespace simfil
