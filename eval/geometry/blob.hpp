// Geometry as GeoPackage, SpatiaLite and plain WKB store it.
#pragma once

#include "eval/geometry/geometry.hpp"

#include <optional>

namespace simfil {

/// Tells whether the bytes start like one of these, and not like JSON in any encoding.
bool isGeometryBlob(std::string_view bytes);
/// Gives nothing unless it is a GeoPackage blob.
std::optional<std::int32_t> srsIdOfBlob(std::string_view bytes);

/// Gives the envelope in the header of a blob in a vendor's extended GeoPackage format, whose body
/// we cannot read. Any other blob gives nothing.
std::optional<Envelope> envelopeOfExtendedBlob(std::string_view bytes);

/// Curves become lines. The envelope in a header is skipped, since some writers get it wrong.
/// Damage is reported as that kind of fault.
Geometry& readGeometryBlob(Resources& resources, std::string_view bytes,
                           Fault fault = Fault::Document);

/// The geometry must not be empty. If some positions have a Z or an M, the others get 0.
std::string geoPackageBlobOf(const Geometry& geometry, std::int32_t srsId);

} // namespace simfil
