// Geometry as GeoPackage, SpatiaLite and plain WKB store it.
#pragma once

#include "eval/geometry/geometry.hpp"

namespace simfil {

/// Whether the bytes start like one of these, and not like JSON in any encoding.
bool isGeometryBlob(std::string_view bytes);

/// Curves become lines. The envelope in a header is skipped, since some writers get it wrong.
/// Damage is reported as that kind of fault.
const Geometry& readGeometryBlob(Context& context, std::string_view bytes,
                                 Fault fault = Fault::Document);

} // namespace simfil
