#pragma once

#include "cli/console.hpp"
#include "cli/options.hpp"

namespace simfil::cli {

/// Answers one query after another, until the end of the input.
ExitCode runPrompt(Options options, Console& console);

} // namespace simfil::cli
