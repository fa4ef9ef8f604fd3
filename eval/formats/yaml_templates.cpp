#include "eval/formats/yaml_templates.hpp"

#include "eval/formats/yaml_strings.hpp"

#include <algorithm>

namespace simfil {

namespace {

bool holdsTemplateAction(std::string_view line) {
    constexpr std::string_view separators = " \t[{,";
    for (std::size_t at = 0; at < line.size(); ++at) {
        const char before = at > 0 ? line[at - 1] : ' ';
        const std::string_view rest = line.substr(at);
        if (rest[0] == '#' && (before == ' ' || before == '\t')) return false;
        if ((rest[0] == '"' || rest[0] == '\'') &&
            separators.find(before) != std::string_view::npos) {
            const std::string_view quoted = rest.substr(0, rest.find(rest[0], 1));
            // A quote inside an action ends the YAML string, as in "{{ include "name" . }}".
            const std::size_t action = quoted.rfind("{{");
            if (action != std::string_view::npos &&
                quoted.find("}}", action) == std::string_view::npos)
                return rest.find("}}", action) != std::string_view::npos;
            at += quoted.size();
        } else if (rest.starts_with("{% ") || rest.starts_with("{%-")) {
            return true;
        } else if (rest.starts_with("{{") && before != '$') {
            // GitHub's ${{ x }} is plain text, and {{a: 1}: b} is a mapping.
            if (rest.starts_with("{{-") || rest.starts_with("{{/*")) return true;
            const std::size_t end = std::min(rest.find('}'), rest.size());
            if (rest.substr(end).starts_with("}}")) return true;
            at += end;
        }
    }
    return false;
}

} // namespace

std::optional<std::size_t> findTemplateLine(std::string_view text, std::size_t first,
                                            std::size_t last) {
    for (std::size_t index = 0; index <= last && !text.empty(); ++index) {
        const std::string_view line = takeYamlLine(text);
        if (index >= first && holdsTemplateAction(line)) return index;
    }
    return std::nullopt;
}

} // namespace simfil
