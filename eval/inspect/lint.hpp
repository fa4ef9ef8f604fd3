#pragma once

#include "eval/inspect/finding.hpp"

namespace simfil {

/// Gives the first few places where a query that compiles means something else than it seems to.
std::vector<Finding> lintFindings(std::string_view query);

} // namespace simfil
