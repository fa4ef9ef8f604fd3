#pragma once

#include <optional>
#include <string>

namespace simfil {

/// As JSON, by YAML 1.2's core schema. `tag` is empty where there is none. Nothing if the text does
/// not fit its tag.
std::optional<std::string> yamlScalarAsJson(std::string_view text, std::string_view tag,
                                            bool isPlain);

/// The name that a tag gets in JSON. Nothing if the tag is empty or one of YAML's own.
std::optional<std::string> foreignYamlTagName(std::string_view tag);

} // namespace simfil
