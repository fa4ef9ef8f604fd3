#pragma once

#include <string>

namespace simfil {

/// A line for each library that the evaluator uses, with its version.
std::string describeLibraries();

} // namespace simfil
