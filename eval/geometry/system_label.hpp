// How JSON names a coordinate system. Every member `crs` that we write or read goes through here.
#pragma once

#include "eval/geometry/system.hpp"

namespace simfil {

/// Gives the system that a text in a member `crs` names, by a code or by WKT.
System systemOfLabel(std::string_view label);

/// Gives the text for the member `crs` of something in that system, which stands inside what is
/// labelled as `around`. It is empty where a reader needs none, so plain text in WGS 84 stays
/// plain.
std::string labelFor(System system, System around = {});

/// Gives that label as a whole member with a comma before it, or nothing.
std::string crsMemberFor(System system, System around = {});

/// Gives the member in the form of 2008, which GDAL reads on a collection, with a comma after it.
std::string crsMemberOfCollection(System system);

} // namespace simfil
