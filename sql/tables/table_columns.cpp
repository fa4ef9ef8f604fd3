#include "sql/tables/table_columns.hpp"

#include "parser/words.hpp"
#include "sql/host/statement.hpp"

#include <set>

namespace simfil::sql {
namespace {

/// Of the SQL name or string that starts the text; zero if there is none, or it does not end.
std::size_t sqlWordLength(std::string_view text) {
    if (text.starts_with('[')) return text.find(']') + 1;
    if (text.find_first_of("\"'`") != 0) {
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

/// Takes white space and comments off the front.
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

/// Nothing unless the text is one string.
std::optional<std::string> quotedQuery(std::string_view text) {
    skipSqlBlanks(text);
    if (text.find_first_of("\"'") != 0) return std::nullopt;
    const std::string_view word = takeSqlWord(text);
    return text.empty() ? std::optional(unquoted(word)) : std::nullopt;
}

/// Words, and perhaps sizes in brackets. A constraint would be ignored, so it ends the type.
std::string takeTypeName(std::string_view& text) {
    constexpr std::string_view notInTypes =
        " as check collate constraint default exists for "
        "generated hidden not null path primary references unique ";
    std::string type;
    while (!text.empty() && isAsciiLetter(text[0])) {
        const std::string word =
            fmt::format(" {} ", asciiLower(text.substr(0, sqlWordLength(text))));
        if (notInTypes.find(word) != std::string_view::npos) return type;
        type += word;
        takeSqlWord(text);
    }
    const std::size_t close = text.find_first_not_of("0123456789+-, ", 1);
    if (!type.empty() && text.starts_with('(') && close != std::string_view::npos &&
        text[close] == ')') {
        text.remove_prefix(close + 1);
        skipSqlBlanks(text);
    }
    return type;
}

TableColumns::Column parseColumn(std::string_view definition) {
    std::string_view rest = definition;
    const std::string_view word = takeSqlWord(rest);
    const std::string name = unquoted(word);
    const Affinity affinity = affinityOfType(takeTypeName(rest));
    const std::optional<std::string> query = rest.empty()            ? syntax::memberAtStart(name)
                                             : rest.starts_with('=') ? quotedQuery(rest.substr(1))
                                                                     : std::nullopt;
    if (word.empty() || !query) {
        fail<Fault::Usage>("in the column '{}': write name [TYPE] [= 'query'], with the query in "
                           "single quotes, but got {}",
                           excerpt(word.empty() ? definition : name), excerpt(definition, 100));
    }
    if (asciiLower(name).starts_with("simfil_")) {
        fail<Fault::Usage>(
            "in the column '{}': names that start with simfil_ are for the arguments",
            excerpt(name));
    }
    return {name, affinity, *query};
}

} // namespace

TableColumns TableColumns::parse(std::span<const char* const> arguments) {
    const std::optional<std::string> rows =
        arguments.empty() ? std::nullopt : quotedQuery(arguments[0]);
    if (!rows || arguments.size() < 2) {
        fail<Fault::Usage>(
            "simfil_table needs a query for the rows, in single quotes, and at least "
            "one column: simfil_table('lanes.*', speed, road TEXT = '$.name')");
    }
    TableColumns table{*rows, {}};
    std::set<std::string> names;
    for (const std::string_view definition : arguments.subspan(1)) {
        const std::string& name = table.columns.emplace_back(parseColumn(definition)).name;
        if (!names.insert(asciiLower(name)).second)
            fail<Fault::Usage>("the column '{}' is defined twice", excerpt(name));
    }
    return table;
}

} // namespace simfil::sql
