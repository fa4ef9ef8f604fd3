#include "parser/syntax_error.hpp"

#include "text/utf8.hpp"

#include <algorithm>

namespace simfil::syntax {
namespace {

std::string_view lineBefore(std::string_view query, std::size_t offset) {
    const std::string_view before = query.substr(0, offset);
    return before.substr(before.rfind('\n') + 1);
}

} // namespace

std::size_t columnOf(std::string_view query, std::size_t offset) {
    return countCharacters(lineBefore(query, offset)) + 1;
}

std::string pointAt(std::string_view query, Span span, std::string_view message) {
    constexpr std::size_t shownEachSide = 50;
    const std::size_t column = columnOf(query, span.begin);
    std::string text(message);
    text += " (";
    if (trimAsciiSpace(query).find('\n') != std::string_view::npos) {
        text += "line " +
                std::to_string(std::ranges::count(query.substr(0, span.begin), '\n') + 1) + ", ";
    }
    text += "column " + std::to_string(column) + ")\n  ";

    std::string_view before = lineBefore(query, span.begin);
    std::string lead;
    if (column > shownEachSide) {
        before.remove_prefix(characterOffset(before, column - shownEachSide));
        lead = "…";
    }
    lead += excerpt(before, shownEachSide);
    std::string_view rest = query.substr(span.begin);
    rest = rest.substr(0, rest.find('\n'));
    const std::size_t marked = countCharacters(rest.substr(0, span.end - span.begin));
    text += lead + excerpt(rest, shownEachSide) + "\n  ";
    text.append(countCharacters(lead), ' ');
    text.append(std::clamp<std::size_t>(marked, 1, shownEachSide), '^');
    return text;
}

} // namespace simfil::syntax
