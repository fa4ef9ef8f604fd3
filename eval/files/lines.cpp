#include "eval/files/lines.hpp"

#include "text/utf8.hpp"

#include <algorithm>

namespace simfil {

namespace {

std::string_view containerAtEnd(std::string_view line) {
    if (!line.ends_with('}') && !line.ends_with(']')) return {};
    std::size_t depth = 0;
    bool isInString = false;
    for (std::size_t at = line.size(); at-- > 0;) {
        const char c = line[at];
        if (c == '"') {
            const std::size_t backslashes = at - (line.substr(0, at).find_last_not_of('\\') + 1);
            isInString = isInString != (backslashes % 2 == 0);
        } else if (!isInString && (c == '}' || c == ']')) {
            ++depth;
        } else if (!isInString && (c == '{' || c == '[') && --depth == 0) {
            return line.substr(at);
        }
    }
    return {};
}

} // namespace

bool looksLikeRecord(std::string_view line, bool isInLog) {
    line = trimAsciiSpace(line);
    if (line.ends_with('}')) return isInLog || line[0] == '{';
    return !isInLog && line.ends_with(']') && line[0] == '[';
}

std::vector<std::string_view> gluedDocuments(std::string_view line) {
    std::vector<std::string_view> documents;
    for (; !line.empty();
         line = trimAsciiSpace(line.substr(0, line.size() - documents.back().size()))) {
        if (documents.emplace_back(containerAtEnd(line)).empty()) return {};
    }
    if (documents.size() < 2) return {};
    std::ranges::reverse(documents);
    return documents;
}

} // namespace simfil
