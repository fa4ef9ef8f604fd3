// PROJ brings some forty libraries, so it is loaded when a transform is first needed.
#pragma once

#include "eval/geometry/geometry.hpp"

namespace simfil {

/// A transformation from one transformable system to another, with x east and y north in both.
class Projection {
public:
    /// The session keeps it. Throws if PROJ is missing or lacks a code.
    static std::shared_ptr<const Projection> between(Resources& resources, System from, System to);

    struct Handles;
    Projection(std::shared_ptr<Handles> handles, System from, System to)
        : handles_(std::move(handles)), from_(from), to_(to) {}

    /// Z and M stay as they are. Throws for a position outside either system's domain.
    [[nodiscard]] Position operator()(Resources& resources, Position at) const;
    /// Where the target is meant to be used, in degrees. Across the date line it ends past 180.
    [[nodiscard]] const Envelope& areaOfUse() const;

private:
    std::shared_ptr<Handles> handles_;
    System from_;
    System to_;
};

/// Gives the WKT of a system with a code, in version 1 if that can express it. WGS 84 needs no
/// PROJ.
std::string wktOfCode(Session& session, System system);

/// This does not load PROJ.
std::string describeProj();

} // namespace simfil
