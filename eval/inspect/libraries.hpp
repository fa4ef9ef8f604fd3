#pragma once

#include <string>

namespace simfil {

/// Gives a line for each library that the evaluator uses, with its version.
std::string describeLibraries();

} // namespace simfil
