#include "sql/host/sql_words.hpp"

#include "text/utf8.hpp"

#include <algorithm>

namespace simfil::sql {
namespace {

bool startsWithOneOf(std::string_view text, std::string_view bytes) {
    return !text.empty() && bytes.find(text[0]) != std::string_view::npos;
}

std::size_t sqlWordLength(std::string_view text) {
    if (text.starts_with('[')) return text.find(']') + 1;
    if (!startsWithOneOf(text, "\"'`")) {
        const auto isInName = [](char c) {
            return isAsciiLetter(c) || isDigit(c) || c == '_' || c == '$' || !isAscii(c);
        };
        return static_cast<std::size_t>(std::ranges::find_if_not(text, isInName) - text.begin());
    }
    std::size_t end = 0;
    while (end < text.size() && text[end] == text[0]) {
        end = text.find(text[0], end + 1) + 1;
        if (end == 0) break;
    }
    return end;
}

} // namespace

void skipSqlBlanks(std::string_view& text) {
    for (text = trimAsciiSpace(text); text.starts_with("--") || text.starts_with("/*");) {
        const std::string_view closer = text[0] == '-' ? "\n" : "*/";
        const std::size_t end = text.find(closer, 2);
        text =
            end == std::string_view::npos ? "" : trimAsciiSpace(text.substr(end + closer.size()));
    }
}

std::string_view takeSqlWord(std::string_view& text) {
    const std::string_view word = text.substr(0, sqlWordLength(text));
    text.remove_prefix(word.size());
    skipSqlBlanks(text);
    return word;
}

std::vector<std::string_view> sqlTokensOf(std::string_view sql) {
    std::vector<std::string_view> tokens;
    for (skipSqlBlanks(sql); !sql.empty(); skipSqlBlanks(sql)) {
        const std::size_t length = sqlWordLength(sql);
        // A quote that is never closed takes the rest, which keeps this linear.
        const bool isUnclosed = length == 0 && startsWithOneOf(sql, "\"'`[");
        const std::size_t size = isUnclosed ? sql.size() : std::max<std::size_t>(length, 1);
        tokens.push_back(sql.substr(0, size));
        sql.remove_prefix(size);
    }
    return tokens;
}

std::string unquoted(std::string_view word) {
    if (word.size() < 2) return std::string(word);
    if (word.starts_with('[') && word.ends_with(']'))
        return std::string(word.substr(1, word.size() - 2));
    if (word.find_first_of("\"'`") != 0 || word.back() != word[0]) return std::string(word);
    std::string plain;
    for (std::size_t at = 1; at + 1 < word.size(); at += word[at] == word[0] ? 2 : 1)
        plain += word[at];
    return plain;
}

bool hasSqlWord(std::string_view sql, std::string_view word) {
    return std::ranges::any_of(sqlTokensOf(sql), [&](std::string_view token) {
        return equalsIgnoringCase(unquoted(token), word);
    });
}

} // namespace simfil::sql
