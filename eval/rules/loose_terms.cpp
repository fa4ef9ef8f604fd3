#include "eval/rules/loose_terms.hpp"

#include "eval/operations/times.hpp"
#include "eval/regex/regex.hpp"
#include "eval/rules/rule_translator.hpp"
#include "text/utf8.hpp"

namespace simfil::loose {
namespace {

using Type = Term::Type;

// PHP's rules, one to a function. Each gives the text of a query on `_`.

/// Text counts as a number if it spells one, with blanks around it allowed.
std::string numberOfCurrent() {
    constexpr std::string_view isNumeral =
        R"(_ =~ r"\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*")";
    // JSON keeps a whole number whole, but does not read `+1` or `.5`.
    constexpr std::string_view spelledNumber = "json(_) or _ as float";
    // Only a number is in an order with a number.
    constexpr std::string_view itselfIfNumber = "_{_ <= 1e999}";
    return ifQuery(isNumeral, spelledNumber, itselfIfNumber);
}

/// A container has a fixed text, a whole float has no fraction, and a bool or null has none.
std::string textOfCurrent() {
    constexpr std::string_view isContainer = R"(typeof _ == "model")";
    constexpr std::string_view wholeFloat =
        R"(typeof _ == "float" and _ == floor(_) and floor(_) as string)";
    constexpr std::string_view otherScalar = R"((typeof _ != "bool" and _ as string))";
    return ifQuery(isContainer, R"x("(Array)")x", fmt::format("{} or {}", wholeFloat, otherScalar));
}

constexpr std::string_view falseValues = R"(arr(null, false, json('[0, "", "0", [], {}]')))";

bool either(const Term& left, const Term& right, Type type) {
    return left.type == type || right.type == type;
}

/// PHP compares and adds two values as numbers if both spell one. The first query reads those as
/// `$x` and `$y`, and the other reads the values as `$a` and `$b`.
std::string asNumbersOrElse(const Term& left, const Term& right, std::string_view onNumbers,
                            std::string_view otherwise) {
    const std::string withNumbers =
        letQuery("$x", asNumber({"$a"}),
                 letQuery("$y", asNumber({"$b"}), ifQuery("$x and $y", onNumbers, otherwise)));
    return letQuery("$a", left, letQuery("$b", right, withNumbers));
}

/// Reads `1 week` or `-2 days`, and gives nothing for other text.
std::optional<double> secondsIn(std::string_view text) {
    constexpr auto units = std::to_array<std::pair<std::string_view, double>>(
        {{"second", 1}, {"minute", 60}, {"hour", 3600}, {"day", 86'400}, {"week", 604'800}});
    const std::size_t digits = decimalLength(text);
    std::string unit = asciiLower(trimAsciiSpace(text.substr(digits)));
    if (unit.ends_with('s')) unit.pop_back();
    for (const auto& [name, seconds] : units) {
        if (digits > 0 && unit == name) return parseDouble(text.substr(0, digits)) * seconds;
    }
    return std::nullopt;
}

Term asSeconds(const Term& term) {
    if (!term.spelling || spellsNumber(*term.spelling))
        return {asNumber(term).query, Type::Interval};
    const std::optional<double> seconds = secondsIn(*term.spelling);
    if (!seconds || std::isinf(*seconds)) {
        fail<Fault::Usage>(
            "'{}' is no interval; write a number of seconds, minutes, hours, days or "
            "weeks, as in 2 days",
            excerpt(*term.spelling));
    }
    return {fmt::format("({})", *seconds), Type::Interval};
}

Term withTimes(const Term& left, char sign, const Term& right) {
    const auto isInstant = [](const Term& term) {
        return term.type == Type::Time || (term.spelling && !spellsNumber(*term.spelling) &&
                                           !readIsoTime(*term.spelling).isNull());
    };
    const auto seconds = [&](const Term& term) {
        return isInstant(term) ? asTime(term).query : asSeconds(term).query;
    };
    return {fmt::format("({} {} {})", sign == '/' ? seconds(left) + " * 1.0" : seconds(left), sign,
                        seconds(right)),
            isInstant(left) != isInstant(right) ? Type::Time : Type::Interval};
}

Term fieldOfTime(const Term& time, std::string_view name) {
    constexpr auto fields =
        std::to_array<std::pair<std::string_view, std::string_view>>({{"year", "[0:4] as int"},
                                                                      {"month", "[5:7] as int"},
                                                                      {"day", "[8:10] as int"},
                                                                      {"hour", "[11:13] as int"},
                                                                      {"minute", "[14:16] as int"},
                                                                      {"second", "[17:19] as int"},
                                                                      {"date", "[0:10]"},
                                                                      {"time", "[11:19]"}});
    for (const auto& [field, part] : fields) {
        if (name == field) return {fmt::format("{}.(isotime(_){})", time.query, part)};
    }
    if (name == "now") refuseClock("@time.now");
    fail<Fault::Usage>(
        "a time has no .{}; there are year, month, day, hour, minute, second, date and time",
        excerpt(name));
}

std::string withoutDelimiters(const std::string& pattern) {
    const std::size_t end = pattern.rfind(pattern[0]);
    if (pattern.find_first_of("/#") != 0 || end == 0 ||
        !std::all_of(pattern.begin() + static_cast<std::ptrdiff_t>(end) + 1, pattern.end(),
                     isAsciiLetter))
        return pattern;
    std::string flags = pattern.substr(end + 1);
    // Patterns always know Unicode.
    std::erase(flags, 'u');
    if (const std::size_t odd = flags.find_first_not_of("imsxU"); odd != std::string::npos) {
        fail<Fault::Usage>("the pattern {} has the flag {}; there are i, m, s, x, u and U",
                           excerpt(pattern), flags[odd]);
    }
    return fmt::format("(?{}){}", flags, pattern.substr(1, end - 1));
}

} // namespace

void refuseClock(std::string_view what) {
    fail<Fault::Usage>("{} needs a clock, and a query has none; put the time into the rule, or "
                       "write @time() for the value as a time",
                       what);
}

bool spellsNumber(std::string_view text) {
    text = trimAsciiSpace(text);
    return !text.empty() && decimalLength(text) == text.size();
}

Term text(std::string_view spelling) {
    return {fmt::format("({})", inQuotes(spelling)), Type::Text, std::string(spelling)};
}

Term word(std::string_view spelling) {
    if (spelling == "NULL") return null();
    if (spelling == "TRUE" || spelling == "FALSE") return {asciiLower(spelling), Type::Bool};
    if (!spellsNumber(spelling)) return text(spelling);
    const std::string_view digits = trimAsciiSpace(spelling);
    return {fmt::format("({})", digits.substr(digits.starts_with('+') ? 1 : 0)), Type::Number,
            std::string(spelling)};
}

Term boolean(std::string query) { return {"(" + std::move(query) + ")", Type::Bool}; }

Term null() { return {"null", Type::Null}; }

Term list(std::span<const Term> items) {
    // A lone null would make an empty array.
    if (items.size() == 1)
        return {letQuery("$a", items[0], ifQuery("$a == null", R"(json("[null]"))", "array($a)")),
                Type::List};
    std::string query;
    for (const Term& item : items) query.append(query.empty() ? "" : ", ").append(item.query);
    return {fmt::format("array({})", items.empty() ? "null" : query), Type::List};
}

Term hashmap(std::span<const Term> entries) {
    std::string query;
    for (std::size_t i = 0; i < entries.size(); i += 2) {
        query.append(i > 0 ? ", " : "")
            .append(letQuery("$a", asText(entries[i]),
                             letQuery("$b", entries[i + 1], "object(1, $a, $b)")));
    }
    return {fmt::format("merge(arr({}))", query), Type::List};
}

Term asNumber(const Term& term) {
    if (term.spelling) return spellsNumber(*term.spelling) ? word(*term.spelling) : null();
    if (isOneOf(term.type, Type::Number, Type::Time, Type::Interval))
        return {term.query, Type::Number};
    return {term.query + '.' + numberOfCurrent(), Type::Number};
}

Term asText(const Term& term) {
    if (term.spelling) return text(*term.spelling);
    switch (term.type) {
    case Type::Text: return term;
    case Type::List: return text("(Array)");
    case Type::Time: return {fmt::format(R"((isotime({}) or ""))", term.query), Type::Text};
    default: return {fmt::format(R"(({}.{} or ""))", term.query, textOfCurrent()), Type::Text};
    }
}

Term asTime(const Term& term) {
    if (term.type == Type::Time) return term;
    if (term.type == Type::Number) return {term.query, Type::Time};
    if (!term.spelling)
        return {fmt::format("{}.(time(_) or {})", term.query, asNumber({"_"}).query), Type::Time};
    const std::string& spelling = *term.spelling;
    if (!readIsoTime(spelling).isNull()) return {fmt::format("time({})", term.query), Type::Time};
    const std::string words = asciiLower(spelling);
    for (const char* relative :
         {"now", "day", "tomorrow", "ago", "second", "minute", "hour", "week", "month", "year"}) {
        if (words.find(relative) != std::string::npos)
            refuseClock(fmt::format("the time '{}'", excerpt(spelling)));
    }
    fail<Fault::Usage>("'{}' is no time; write it as in 2013-01-31 or 2013-01-31 12:00",
                       excerpt(spelling));
}

Term asBool(const Term& term) {
    if (term.type == Type::Bool) return term;
    if (term.type == Type::Time) return boolean(term.query + "?");
    return boolean(fmt::format("{} not in {}", term.query, falseValues));
}

Term compared(const Term& left, std::string_view sign, const Term& right) {
    const auto plainly = [&](const Term& a, const Term& b) {
        return boolean(fmt::format("{} {} {}", a.query, sign, b.query));
    };
    const auto unlessNull = [&](const Term& a, const Term& b) {
        return boolean(letQuery("$a", a, fmt::format("$a? and $a {} {}", sign, b.query)));
    };
    if (either(left, right, Type::Null) || left.query == "false" || right.query == "false")
        return plainly(left, right);
    if (either(left, right, Type::Bool)) return plainly(asBool(left), asBool(right));
    if (either(left, right, Type::Time)) return unlessNull(asTime(left), asTime(right));
    if (either(left, right, Type::Interval)) return unlessNull(asSeconds(left), asSeconds(right));
    // Nobody wants to know how a text sorts beside "-1 day".
    for (const Term* side : {&right, &left}) {
        if (sign == "==" || !side->spelling) continue;
        const std::string& spelling = *side->spelling;
        const bool isInterval = secondsIn(spelling).has_value();
        if (isInterval && isDigit(spelling[0]))
            return unlessNull(asSeconds(left), asSeconds(right));
        if (isInterval || spelling.ends_with(" ago") || spelling == "now")
            refuseClock(fmt::format("the time '{}'", excerpt(spelling)));
    }
    for (const Term* side : {&right, &left}) {
        if (side->type == Type::List || (side->spelling && !spellsNumber(*side->spelling)))
            return plainly(left, right);
        if (side->spelling && side->type == Type::Number)
            return plainly(asNumber(left), asNumber(right));
    }
    return boolean(
        asNumbersOrElse(left, right, fmt::format("$x {} $y", sign), fmt::format("$a {} $b", sign)));
}

Term isAmong(const Term& item, const Term& choices) {
    const Term isEqual = compared({"$item", item.type}, "==", {"$choice"});
    const std::string isAnyEqual =
        fmt::format("any({})", letQuery("$choice", {"$list..."}, isEqual.query));
    return boolean(letQuery("$item", item, letQuery("$list", choices, isAnyEqual)));
}

Term calculated(const Term& left, char sign, const Term& right) {
    if (either(left, right, Type::Bool)) {
        fail<Fault::Usage>(
            "'{}' got the result of a test, since operators apply from left to right; "
            "put a sum in brackets, and a date in quotes",
            sign);
    }
    if (either(left, right, Type::Time) || either(left, right, Type::Interval))
        return withTimes(left, sign, right);
    const auto isNumber = [](const Term& term) {
        return term.type == Type::Number || (term.spelling && spellsNumber(*term.spelling));
    };
    if (sign == '+' && !(isNumber(left) && isNumber(right))) {
        const std::string joinedIfText =
            fmt::format(R"(if(typeof $a == "string" or typeof $b == "string", {} + {}))",
                        asText({"$a"}).query, asText({"$b"}).query);
        return {asNumbersOrElse(left, right, "$x + $y", joinedIfText)};
    }
    for (const Term* side : {&left, &right}) {
        if (side->spelling && !isNumber(*side))
            fail<Fault::Usage>("'{}' needs numbers, but got '{}'; put text that has one in quotes",
                               sign, excerpt(*side->spelling));
    }
    // A quotient keeps its fraction.
    return {fmt::format("({}{} {} {})", asNumber(left).query, sign == '/' ? " * 1.0" : "", sign,
                        asNumber(right).query),
            Type::Number};
}

Term absolute(const Term& term) {
    return {fmt::format("abs({})", asNumber(term).query),
            term.type == Type::Interval ? Type::Interval : Type::Number};
}

Term matches(const Term& subject, const Term& pattern) {
    // A pattern from the document loses its slashes as `withoutDelimiters` does it for a written
    // one.
    constexpr std::string_view delimited = R"x(re"(?s)^/(.*)/([imsxU]*)u?([imsxU]*)$")x";
    constexpr std::string_view flagsThenBody = R"x("(?$2$3)$1")x";
    std::string source =
        fmt::format("replace({}.(_ as string), {}, {})", pattern.query, delimited, flagsThenBody);
    if (pattern.spelling) {
        const std::string bare = withoutDelimiters(*pattern.spelling);
        static_cast<void>(Regex(bare));
        source = inQuotes(bare);
    }
    const std::string searched =
        subject.query + R"({typeof _ in arr("string", "int", "float")}.(_ as string))";
    return boolean(fmt::format("capture({}, {}, 0) != null", searched, source));
}

Term subkey(const Term& owner, std::string_view name) {
    if (owner.type == Type::Time) return fieldOfTime(owner, name);
    // Digits also count into a number's text.
    const bool isPosition = !name.empty() && name.size() < 10 && std::ranges::all_of(name, isDigit);
    if (!isPosition) return memberInRule(owner, name, true).value;
    return {fmt::format(R"({}.if(typeof _ == "model", {}, (_ as string)[{}]))", owner.query,
                        memberInRule({"_"}, name).value.query, name)};
}

} // namespace simfil::loose
