#pragma once

#include <optional>
#include <string>

namespace simfil {

/// Converts by YAML 1.2's core schema, and gives nothing if the text does not fit its tag. `tag` is
/// empty where there is none.
std::optional<std::string> yamlScalarAsJson(std::string_view text, std::string_view tag,
                                            bool isPlain);

/// Gives the name that a tag gets in JSON, or nothing if the tag is empty or one of YAML's own.
std::optional<std::string> foreignYamlTagName(std::string_view tag);

} // namespace simfil
