#pragma once

#include "eval/expression/expression_builder.hpp"

namespace simfil {

/// Throws syntax::SyntaxError for anything wrong with the query's text.
std::unique_ptr<const Program> compile(Session& session, std::string_view query,
                                       CompileOptions options = {});

/// A program that yields, from the parameters alone, an array of boxes: every GeoJSON Feature that
/// matches the query has a geometry whose envelope meets one. It yields null where these
/// parameters allow no such claim. There is no program if the query requires no spatial test.
std::unique_ptr<const Program> compileSearchArea(Session& session, std::string_view query);

} // namespace simfil
