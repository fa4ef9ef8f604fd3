#pragma once

#include "eval/formats/yaml_events.hpp"

#include <yaml.h>

namespace simfil {

/// libyaml parses YAML 1.1, and is as lenient about indentation as PyYAML and go-yaml are.
class LibyamlEvents final : public YamlEvents {
public:
    LibyamlEvents(const Session& session, std::string_view text, std::size_t firstLine);
    ~LibyamlEvents() override;

    /// Tells whether the text, once it is read, could mean something else in YAML 1.2.
    [[nodiscard]] bool mayDifferInYaml12() const;

private:
    YamlEvent parse() override;
    YamlEvent scalar(bool isRoot);
    [[noreturn]] void failParsing();

    std::string_view source_;
    yaml_parser_t parser_{};
    yaml_event_t event_{};
    bool hasFlowCollection_ = false;
    /// libyaml takes a block scalar at the root for empty if its lines are not indented.
    bool hasEmptyRootBlock_ = false;
};

} // namespace simfil
