#pragma once

#include "eval/inspect/finding.hpp"

namespace simfil {

/// The first few places where a well-formed query groups otherwise than SQL would. Each fix is
/// SQL's reading, not yet tried on any data.
std::vector<Finding> precedenceFindings(std::string_view query);

} // namespace simfil
