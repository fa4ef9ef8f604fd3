#include "eval/regex/literal_prefix.hpp"

#include "text/utf8.hpp"

#include <algorithm>

namespace simfil {

namespace {

/// Tells whether it has syntax under which brackets, bars or quantifiers are not what they seem.
bool isHardToRead(std::string_view pattern) {
    for (std::size_t at = pattern.find("(?"); at != std::string_view::npos;
         at = pattern.find("(?", at + 1)) {
        if (std::string_view(":=!<>").find(pattern.substr(at + 2, 1)) == std::string_view::npos)
            return true;
    }
    return std::ranges::any_of(
        std::initializer_list<std::string_view>{"\\Q", "\\E", "\\c", "(*", "[:", "[]", "[^]"},
        [&](std::string_view odd) { return pattern.find(odd) != std::string_view::npos; });
}

bool hasOuterAlternative(std::string_view pattern) {
    int depth = 0;
    bool isInClass = false;
    for (std::size_t at = 0; at < pattern.size(); at += pattern[at] == '\\' ? 2U : 1U) {
        const char c = pattern[at];
        if (isInClass || c == '[') {
            isInClass = c != ']';
        } else if (c == '|' && depth == 0) {
            return true;
        } else {
            depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
        }
    }
    return false;
}

} // namespace

std::string literalPrefixOf(std::string_view pattern) {
    std::string prefix;
    if (isHardToRead(pattern) || hasOuterAlternative(pattern)) return prefix;
    if (pattern.starts_with('^')) pattern.remove_prefix(1);
    while (!pattern.empty()) {
        if (pattern[0] == '\\' && pattern.size() > 1 && !isAsciiLetter(pattern[1]) &&
            !isDigit(pattern[1])) {
            pattern.remove_prefix(1);
        } else if (std::string_view("\\^$.[|()?*+{").find(pattern[0]) != std::string_view::npos) {
            break;
        }
        const std::string_view character = pattern.substr(0, decodeUtf8(pattern).size);
        pattern.remove_prefix(character.size());
        if (character.empty() || pattern.find_first_of("?*{") == 0) break;
        prefix += character;
    }
    return prefix;
}

} // namespace simfil
