#pragma once

#include "cli/sample.hpp"

namespace simfil::cli {

/// What printing a query's values came to.
struct Printed {
    std::size_t trueCount = 0;
    std::size_t falseCount = 0;
};

/// Where the split of the input into records has probably misled: what happened, and the corrected
/// command. The sample is asked for only if the query's spelling gives cause.
std::optional<std::string> hintFor(Request& request, const Printed& printed,
                                   const std::function<const Sample&()>& sample);

} // namespace simfil::cli
