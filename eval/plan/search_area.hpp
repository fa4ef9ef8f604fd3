#pragma once

#include "eval/vm/program.hpp"

namespace simfil {

/// A program that yields, from the parameters alone, an array of boxes: every GeoJSON Feature that
/// matches the query has a geometry whose envelope meets one. It yields null where these
/// parameters allow no such claim. There is no program if the query requires no spatial test.
std::unique_ptr<const Program> compileSearchArea(Session& session, std::string_view query);

} // namespace simfil
