#include "sql/tables/table_columns.hpp"

#include "parser/words.hpp"
#include "sql/host/statement.hpp"

#include <set>

namespace simfil::sql {
namespace {

/// Nothing unless the text is one string.
std::optional<std::string> quotedQuery(std::string_view text) {
    skipSqlBlanks(text);
    if (text.find_first_of("\"'") != 0) return std::nullopt;
    const std::string_view word = takeSqlWord(text);
    return text.empty() ? std::optional(unquoted(word)) : std::nullopt;
}

/// Takes words, and perhaps sizes in brackets. A constraint would be ignored, so it ends the type.
std::string takeTypeName(std::string_view& text) {
    constexpr std::string_view notInTypes =
        " as check collate constraint default exists for "
        "generated hidden not null path primary references unique ";
    std::string type;
    while (!text.empty() && isAsciiLetter(text[0])) {
        std::string_view rest = text;
        const std::string word = fmt::format(" {} ", asciiLower(takeSqlWord(rest)));
        if (notInTypes.find(word) != std::string_view::npos) return type;
        type += word;
        text = rest;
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
