#pragma once

#include "cli/options.hpp"
#include "cli/standard_input.hpp"

namespace simfil::cli {

/// Runs the options' query on their files, and prints what they ask for. Throws for a bad query
/// or argument, and if it is interrupted.
ExitCode answer(const Options& options, Console& console, const StandardInput& input);

} // namespace simfil::cli
