#include "parser/unfinished.hpp"

#include "parser/words.hpp"
#include "text/utf8.hpp"

#include <algorithm>

namespace simfil::syntax {
namespace {

std::size_t wordEnd(std::string_view query, std::size_t start) {
    std::size_t at = start + (query[start] == '$' || query[start] == '@' ? 1 : 0);
    while (const std::size_t length = nameCharacterLength(query.substr(at))) at += length;
    return at;
}

} // namespace

UnfinishedEnd scanUnfinished(std::string_view query) {
    UnfinishedEnd end;
    end.start = query.size();
    for (std::size_t at = 0; at < query.size();) {
        const char c = query[at];
        std::size_t next = wordEnd(query, at);
        if (c == '"' || c == '\'') {
            next = stringEnd(query, at);
            end.isInString = next == std::string_view::npos;
        } else if (query.substr(at).starts_with("--") && at + 2 < query.size() &&
                   isAsciiSpace(query[at + 2])) {
            next = query.find('\n', at);
            end.isInComment = next == std::string_view::npos;
        } else if (const std::size_t bracket = std::string_view("([{").find(c);
                   bracket != std::string_view::npos) {
            end.closers += std::string_view(")]}")[bracket];
        } else if (end.closers.ends_with(c)) {
            end.closers.pop_back();
        } else if (next == query.size()) {
            end.start = at;
        }
        if (end.isInString) end.start = at;
        at = std::max(next, at + 1);
    }
    std::ranges::reverse(end.closers);
    for (std::size_t at = end.start + (end.isInString ? 1 : 0); at < query.size(); ++at) {
        if (query[at] == '\\') ++at;
        end.typed += query.substr(at, 1);
    }
    return end;
}

} // namespace simfil::syntax
