#pragma once

#include "eval/formats/conversion.hpp"
#include "eval/formats/yaml_events.hpp"

namespace simfil {

/// This is thrown for `{{ .Name }}`, which parses as a mapping whose only key is a mapping.
struct YamlTemplateAction {
    std::size_t line;
};

/// Gives each document of the stream that is not empty. Aliases may expand a document in proportion
/// to `sourceSize`.
std::vector<ConvertedDocument> convertYamlEvents(YamlEvents& events, std::size_t memory,
                                                 std::size_t sourceSize);

} // namespace simfil
