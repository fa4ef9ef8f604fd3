// Other formats as JSON text. A malformed text is a Fault::Document that names its line.

#pragma once

#include "eval/base/session.hpp"

#include <string>
#include <vector>

namespace simfil {

/// One document as JSON, with the line of its file in which it starts.
struct ConvertedDocument {
    std::string json;
    std::size_t line = 1;
};

/// YAML 1.2 by its core schema, with `<<`. An empty document is left out, and a foreign tag makes
/// an object of one member. The text starts in line `firstLine` of its file.
std::vector<ConvertedDocument> yamlAsJson(Session& session, std::string_view text,
                                          std::size_t firstLine = 1);

/// Reads TOML 1.0.
std::string tomlAsJson(Session& session, std::string_view text);

/// Throws unless the text is UTF-8 without a zero byte.
void requirePlainText(std::string_view format, std::string_view text, std::size_t firstLine);

/// A line for each, with its version.
std::string describeYamlLibraries();
std::string tomlLibraryVersion();

} // namespace simfil
