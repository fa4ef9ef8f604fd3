// What the members beside and above a geometry say about it.
#pragma once

#include "eval/documents/nodes.hpp"
#include "eval/geometry/system.hpp"
#include "eval/values/context.hpp"

namespace simfil {

inline constexpr Key crsKey("crs");
inline constexpr Key spatialReferenceKey("spatialReference");

/// By the object's `crs`, as text or as the GeoJSON of 2008 has it, or by Esri's
/// `spatialReference`.
System systemNamedIn(Context& context, const Value& object);

/// That of the nearest Feature or collection that the node is a geometry of. Throws for a node
/// inside a TopoJSON topology, whose numbers are no coordinates.
System systemAround(Context& context, const Value& value);

/// False only if no node of the JSON, whose keys have no escapes, can inherit a system.
bool hasKeyOfSystem(std::string_view json);

/// Whether the value, or a node inside it, would lose a system if it left the queried document,
/// which must be text.
bool inheritsSystem(Context& context, const Value& value);

[[noreturn]] void refuseTopoJson();

} // namespace simfil
