#pragma once

#include "cli/request.hpp"
#include "cli/standard_input.hpp"

namespace simfil::cli {

/// The first records of the input that can be read again.
struct Sample {
    /// Each is JSON or JSON5.
    std::vector<std::string> records;
    /// The format of the first record's file.
    FileFormat format = FileFormat::Document;
    /// This tells whether there are more.
    bool isCut = false;
};

/// A named pipe gives its data only once.
bool isPipe(const std::string& file);

Sample sampleOf(const Request& request, const StandardInput& input, std::size_t mostBytes);

} // namespace simfil::cli
