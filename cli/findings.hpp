// What the engine has to say about a query, on standard error.
#pragma once

#include "cli/sample.hpp"

namespace simfil::cli {

/// Throws for a query or an argument that cannot be read, and says the lint's findings.
void checkQueries(Request& request);
/// Tells from the start of the input why nothing matched.
void sayDiagnosis(Request& request, const Sample& sample);

} // namespace simfil::cli
