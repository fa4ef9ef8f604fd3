// Outputs that are made of all matching records together.
#pragma once

#include "cli/request.hpp"

namespace simfil::cli {

// Each of these gives the number of records that matched.

std::size_t countMatches(Request& request);
std::size_t describeMatches(Request& request);
std::size_t drawMatches(Request& request, const std::string& mapFile);

} // namespace simfil::cli
