// GEOS 3.11 drops M, rounds on output and has no nesting limit, so WKT is read and written here.
#pragma once

#include "eval/geometry/geometry.hpp"

#include <string>

namespace simfil {

Geometry readWkt(Resources& resources, std::string_view text);
void appendWkt(Resources& resources, std::string& out, const Geometry& geometry);

} // namespace simfil
