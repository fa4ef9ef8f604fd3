// What the extension has to say about a query, on standard error.
#pragma once

#include "cli/options.hpp"
#include "cli/standard_input.hpp"

namespace simfil::cli {

/// Throws for a query or an argument that cannot be read, and says the lint's findings.
void checkQuery(const Options& options, Console& console);
/// Reads the start of the input again, to tell why nothing matched.
void sayDiagnosis(const Options& options, Console& console, const StandardInput& input);

/// The first records that can be read again, as strict JSON, and whether there are more.
struct Sample {
    std::vector<std::string> records;
    bool isCut = false;
    std::size_t unreadable = 0;
};

/// A named pipe gives its data only once.
bool isPipe(const std::string& file);

Sample sampleOf(Options options, const StandardInput& input, std::size_t mostBytes);

} // namespace simfil::cli
