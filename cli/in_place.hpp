#pragma once

#include "cli/request.hpp"

namespace simfil::cli {

/// Writes the options' edits to their files, and gives the number of records that they reached.
/// It reports each file that it cannot edit, and leaves that one as it was.
std::size_t editInPlace(Request& request);

} // namespace simfil::cli
