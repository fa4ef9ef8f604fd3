#include "eval/files/lines.hpp"

#include "parser/utf8.hpp"

#include <algorithm>

namespace simfil {

namespace {

/// Backwards, since the text before it may hold any brackets and quotes.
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

std::string_view objectAtEnd(std::string_view line) {
    line = trimAsciiSpace(line);
    const std::string_view object = line.ends_with('}') ? containerAtEnd(line) : std::string_view();
    if (object.empty() || object.size() == line.size()) return object;
    const std::string_view before = line.substr(0, line.size() - object.size());
    const std::string_view words = trimAsciiSpace(before);
    // The inside of a cut or indented document is no record, and neither is User{id:1} or ${}.
    const bool isInner = (words.ends_with("\":") && words.starts_with('"')) ||
                         (words.find("{\"") != std::string_view::npos &&
                          std::ranges::count(words, '{') > std::ranges::count(words, '}'));
    const char first = trimAsciiSpace(object.substr(1))[0];
    const bool looksLikeJson = first == '"' || first == '\'' || isAsciiSpace(before.back());
    return !isInner && looksLikeJson ? object : std::string_view();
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
