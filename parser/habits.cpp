#include "parser/habits.hpp"

#include "parser/words.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <array>

namespace simfil::syntax {
namespace {

/// A spelling from another language, and what to write instead.
struct Habit {
    /// It is recognised where it overlaps the offset at which parsing stopped, or ends right before
    /// it.
    std::string_view text;
    std::string_view advice;
};

constexpr std::string_view plainQuotes = "write plain quotes, ' or \"";
constexpr std::string_view patternAdvice =
    "write a pattern as name == re'A.*'; it must match the whole string";
constexpr std::string_view conditionAdvice = "write if(condition, a, b)";
constexpr std::string_view sqlAdvice =
    "a query is not SQL: write the condition alone, as in speed > 50";

// The first match wins, so longer spellings come before those they contain.
constexpr auto symbolHabits = std::to_array<Habit>({
    {"&&", "write 'and' for &&"},
    {"||", "write 'or' for ||, or + to join strings"},
    {"<>", "write != for <>"},
    {"===", "write == for ==="},
    {"!==", "write != for !=="},
    {"=>", "write >= to compare, or a.(b) to evaluate b on a"},
    {"=<", "write <= to compare"},
    {"->", "write a.b for a->'b' and a->>'b'"},
    {"::", "write a cast as: x as int"},
    {":=", "write let($x, value, body) to name a value"},
    {"^=", "write a startswith b"},
    {"$=", "write a endswith b"},
    {"*=", "write a contains b"},
    {"[?", "write a filter in braces: items.*{price < 10}"},
    {"[]", "write a.* for all elements, or array() for an empty array"},
    {"{}", "write a condition in the braces, as in a{b > 1}"},
    {"//", "write 'a or b' for a default; a comment starts with --"},
    {"/*", "a comment starts with -- and a space"},
    {"$..", "write **.name to find a member at any depth"},
    {"..", "write a.**.name to find a member at any depth, or range(1, 5) for a range"},
    {"''", "write a quote inside a string as \\' or put the string in double quotes"},
    {"“", plainQuotes},
    {"”", plainQuotes},
    {"„", plainQuotes},
    {"‘", plainQuotes},
    {"’", plainQuotes},
});

// These count only where parsing stopped exactly on them.
constexpr auto leadingHabits = std::to_array<Habit>({
    {"!", "write 'not' for !, as in not (a == b)"},
    {"@", "write _ for the current node, or just the member's name"},
    {"`", "write an unusual name as _.\"my name\""},
    {"/", patternAdvice},
    {"~", patternAdvice},
    {"**", "write pow(a, b) for a power"},
    {"?", "write parameters as $1 to $9"},
    {"$", "parameters are $1 to $9; write a member of that name in quotes, as in _.\"$10\""},
    {",", "write several values as arr(a, b)"},
    {":", "write a name that holds a colon as tags.\"addr:city\", and a parameter as $1"},
    {";", "leave out the semicolon"},
    {"\xC2\xA0", "this is a no-break space; write an ordinary one"},
    {"\xEF\xBB\xBF", "this is a byte order mark; leave it out"},
});

constexpr auto wordHabits = std::to_array<Habit>({
    {"like", "write name == re'A.*' for LIKE 'A%', or use startswith, endswith or contains"},
    {"ilike", "write name == re'(?i)a.*' to ignore case"},
    {"glob", patternAdvice},
    {"regexp", patternAdvice},
    {"rlike", patternAdvice},
    {"matches", patternAdvice},
    {"match", patternAdvice},
    {"is", "write a == null or a != null"},
    {"isnull", "write a == null"},
    {"notnull", "write a != null"},
    {"between", "write a >= 1 and a <= 5, or a == range(1, 5)"},
    {"not", "write 'not' before the whole test, as in not (a contains b)"},
    {"nin", "write a not in arr(1, 2)"},
    {"xor", "write ^ for ints, or != for bools"},
    {"mod", "write % for the remainder"},
    {"where", "write a filter in braces: items.*{price < 10}"},
    {"order", "write sort(values, key), or use ORDER BY in the SQL around the query"},
    {"limit", "write select(values, 0, count), or use LIMIT in the SQL around the query"},
    {"then", conditionAdvice},
    {"when", conditionAdvice},
    {"from", sqlAdvice},
    {"and", "write a member of that name as _.and"},
    {"or", "write a member of that name as _.or"},
    {"as", "write a member of that name as _.as"},
});

// Words that parse as member names, so that the parser stops on what follows them.
constexpr auto precedingWordHabits = std::to_array<Habit>({
    {"select", sqlAdvice},
    {"where", sqlAdvice},
    {"if", conditionAdvice},
    {"case", conditionAdvice},
    {"exists", "write has('name'), or name != null"},
});

bool surrounds(std::string_view query, std::size_t offset, std::string_view text) {
    const std::size_t start = offset - std::min(offset, text.size() - 1);
    return query.substr(start, offset - start + text.size()).find(text) != std::string_view::npos;
}

std::string_view lastWord(std::string_view text) {
    std::size_t start = text.size();
    while (start > 0 && isAsciiLetter(text[start - 1])) --start;
    return text.substr(start);
}

bool isUnclosedString(std::string_view rest) {
    return (rest.starts_with('"') || rest.starts_with('\'')) &&
           stringEnd(rest, 0) == std::string_view::npos;
}

std::string_view adviceAt(std::string_view query, std::size_t offset, bool afterValue) {
    const std::string_view rest = query.substr(offset);
    const std::string_view before = trimAsciiSpace(query.substr(0, offset));
    const std::string_view word = rest.substr(0, nameLength(rest));
    for (const Habit& habit : symbolHabits) {
        if (surrounds(query, offset, habit.text)) return habit.advice;
    }
    if (isUnclosedString(rest)) return "this string has no closing quote";
    for (const Habit& habit : leadingHabits) {
        if (rest.starts_with(habit.text) && (afterValue || habit.text != ",")) return habit.advice;
    }
    for (const Habit& habit : wordHabits) {
        if (equalsIgnoringCase(word, habit.text)) return habit.advice;
    }
    for (const Habit& habit : precedingWordHabits) {
        if (equalsIgnoringCase(lastWord(before), habit.text)) return habit.advice;
    }
    if (before == "." && rest.empty()) return "write _ for the current node";
    if (!afterValue || rest.empty()) return {};
    if (before.ends_with('?')) return conditionAdvice;
    if (rest.size() > 1 && rest[0] == '.' && isDigit(rest[1])) {
        return "write a[0] for a position, or a.\"0\" for a member of that name";
    }
    if (!word.empty()) {
        return "join tests with 'and' or 'or'; write text in quotes, and an unusual name as _.\"my "
               "name\"";
    }
    return {};
}

std::size_t tokenLength(std::string_view rest) {
    if (rest.empty()) return 0;
    return std::max(nameLength(rest), decodeUtf8(rest).size);
}

} // namespace

SyntaxError unexpectedToken(std::string_view query, std::size_t offset, std::string_view expected) {
    if (trimAsciiSpace(query).empty()) {
        return {"the query is empty; write _ for the whole document", {}};
    }
    const std::string_view found = query.substr(offset, tokenLength(query.substr(offset)));
    std::string message = "expected " + std::string(expected) + ", but found ";
    message += found.empty()  ? "the end of the query"
               : found == "'" ? "a quote"
                              : "'" + excerpt(found) + "'";
    const std::string_view advice = adviceAt(query, offset, expected.starts_with("an operator"));
    if (!advice.empty()) message += "; " + std::string(advice);
    return {
        message,
        {static_cast<std::uint32_t>(offset), static_cast<std::uint32_t>(offset + found.size())}};
}

} // namespace simfil::syntax
