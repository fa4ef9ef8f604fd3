#include "eval/formats/yaml_events.hpp"

namespace simfil {

const YamlEvent& YamlEvents::next() {
    constexpr std::size_t eventsBetweenChecks = 4096;
    if (++count_ % eventsBetweenChecks == 0) session_.checkInterrupt();
    present_ = parse();
    soundLines_ = std::max(soundLines_, linesBefore_);
    return present_;
}

void YamlEvents::refuse(std::string_view cause) const { refuseYaml(cause, line()); }

void refuseYaml(std::string_view cause, std::size_t line) {
    throw Error(Fault::Document, fmt::format("malformed YAML: {}, at line {}", cause, line))
        .atLine(static_cast<std::int64_t>(line));
}

} // namespace simfil
