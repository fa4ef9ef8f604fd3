#include "eval/formats/yaml_block_headers.hpp"

#include "eval/formats/yaml_strings.hpp"
#include "text/utf8.hpp"

#include <algorithm>

namespace simfil {

namespace {

/// Gives the column of the last collection that has an entry starting in the line, or else
/// `inherited`.
int innermostIndentation(std::string_view line, int inherited) {
    if (startsWithYamlMarker(line)) return -1;
    int indentation = inherited;
    std::size_t nodeStart = std::string_view::npos;
    for (std::size_t at = 0; (at = line.find_first_not_of(" \t", at)) != std::string_view::npos;) {
        const std::string_view word = line.substr(at, line.find_first_of(" \t", at) - at);
        if (word[0] == '#' || word[0] == '|' || word[0] == '>') break;
        if (nodeStart == std::string_view::npos && (word == "-" || word == "?" || word == ":")) {
            indentation = static_cast<int>(at);
        } else {
            nodeStart = std::min(nodeStart, at);
            if (word[0] != '&' && word[0] != '!') return static_cast<int>(nodeStart);
        }
        at += word.size();
    }
    return indentation;
}

} // namespace

std::string_view blockHeaderIn(std::string_view line) {
    for (std::size_t at = 0; (at = line.find_first_of("|>", at)) != std::string_view::npos; ++at) {
        const std::string_view header =
            line.substr(at, line.find_first_not_of("+-123456789", at + 1) - at);
        const std::size_t next = line.find_first_not_of(" \t", at + header.size());
        if ((at == 0 || isAsciiSpace(line[at - 1])) &&
            (next == std::string_view::npos || line[next] == '#'))
            return header;
    }
    return {};
}

std::string withEmptyBlocksMasked(std::string_view text) {
    std::string masked(text);
    int indentation = -1;
    for (std::string_view rest = text; !rest.empty();) {
        std::string_view line = takeYamlLine(rest);
        indentation = innermostIndentation(line, indentation);
        std::string_view header = blockHeaderIn(line);
        if (header.empty() || detectedIndentation(rest, indentation) != SIZE_MAX) continue;
        // The first of several may lie in a quoted key.
        for (; !header.empty(); header = blockHeaderIn(line)) {
            const bool isChomping = header.size() == 2 && (header[1] == '+' || header[1] == '-');
            line = {header.end(), line.end()};
            if ((header.size() == 1 || isChomping) && !line.starts_with('#'))
                masked[static_cast<std::size_t>(header.begin() - text.begin())] = 'x';
        }
    }
    return masked;
}

} // namespace simfil
