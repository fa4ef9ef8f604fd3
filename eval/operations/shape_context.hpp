// What the members beside and above a geometry say about it.
#pragma once

#include "eval/documents/nodes.hpp"
#include "eval/geometry/system.hpp"
#include "eval/values/context.hpp"

#include <array>

namespace simfil {

inline constexpr Key crsKey("crs");
inline constexpr Key spatialReferenceKey("spatialReference");
inline constexpr Key hasMKey("hasM");
inline constexpr Key hasZKey("hasZ");
inline constexpr Key transformKey("transform");
/// These members of a collection bear on the geometries in it.
inline constexpr std::array inheritedKeys{crsKey, spatialReferenceKey, hasMKey, hasZKey,
                                          transformKey};

/// Tells whether what stands under that key inherits from the object that has it.
bool leadsToGeometry(std::string_view key);

/// Judges by the object's `crs`, as text or as the GeoJSON of 2008 has it, or by Esri's
/// `spatialReference`.
System systemNamedIn(Context& context, const Value& object);

/// Gives the system of the nearest Feature or collection that the node is a geometry of. Throws for
/// a node inside a TopoJSON topology, whose numbers are no coordinates.
System systemAround(Context& context, const Value& value);

/// How the numbers of an Esri geometry are meant, by the nearest object that says so.
struct EsriEncoding {
    Value hasM;
    Value hasZ;
    /// It is null unless the coordinates are quantized.
    Value transform;

    [[nodiscard]] bool hasMeasureAlone() const { return hasM.isTrue() && !hasZ.isTrue(); }
};

/// Asks the object itself, and else what it is a geometry of.
EsriEncoding esriEncodingOf(Context& context, const Value& object);

/// Gives the members that keep an encoding, each with a comma before it. Those that the object has
/// itself are left out.
std::string membersKeeping(Context& context, const EsriEncoding& encoding, const Value& object);

/// Gives false only if no node of the JSON, whose keys have no escapes, can inherit anything.
bool hasInheritedKey(std::string_view json);

/// Tells whether the value, or a node inside it, would lose a system or an encoding if it left the
/// queried document, which must be text.
bool inheritsAnything(Context& context, const Value& value);

[[noreturn]] void refuseTopoJson();

} // namespace simfil
