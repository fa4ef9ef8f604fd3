#include "eval/builtins/arguments.hpp"
#include "eval/builtins/comparison.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"
#include "eval/regex/regex_engine.hpp"
#include "text/utf8.hpp"

namespace simfil {
namespace {

Value compilePattern(Context& context, Arguments arguments) {
    if (arguments[0].is(Kind::Regex)) return arguments[0];
    if (!arguments[0].is(Kind::String)) {
        failArgument("a pattern", "a string or an re", arguments[0]);
    }
    return Value::ofRegex(
        context.session.shared<RegexEngine>().compile(context, arguments[0].text()));
}

ExpressionId patternArgument(CallSite& site, std::size_t index) {
    ExpressionBuilder& builder = site.builder();
    const ExpressionId source = site.argument(index);
    if (builder[source].form == Form::Constant && builder[source].constant.is(Kind::Regex)) {
        return source;
    }
    if (builder[source].form != Form::Constant || !builder[source].constant.is(Kind::String)) {
        return builder.call({"re", unlessNull<compilePattern>, Cost::Costly}, {source});
    }
    builder.setSpan(site.scope().spanOf(site.syntaxOf(index).span));
    const ExpressionId pattern = builder.pattern(builder[source].constant.text());
    site.scope().pointAt(site.node());
    return pattern;
}

ExpressionId lowerRe(CallSite& site) { return patternArgument(site, 0); }

template <ScalarFunction Test>
ExpressionId lowerMatch(CallSite& site) {
    return site.builder().call(site.primitive(unlessNull<Test>),
                               {site.argument(0), patternArgument(site, 1)});
}

/// A name that repeats has several numbers.
using GroupNumbers = std::vector<std::size_t>;

/// Gives the text of the first of these groups that took part in the last match.
std::optional<std::string_view> groupText(const RegexEngine& engine, std::string_view subject,
                                          const GroupNumbers& numbers) {
    for (const std::size_t number : numbers) {
        if (const auto text = engine.group(subject, number)) return text;
    }
    return std::nullopt;
}

GroupNumbers groupNumbers(const Regex& regex, const Value& group) {
    if (group.is(Kind::String)) {
        if (GroupNumbers numbers = regex.groupsNamed(group.text()); !numbers.empty())
            return numbers;
        fail("the pattern '{}' has no group named '{}'", excerpt(regex.source()),
             excerpt(group.text()));
    }
    const std::int64_t number = intFor("a group", group);
    if (number < 0 || static_cast<std::size_t>(number) > regex.groupCount()) {
        fail("the pattern '{}' has no group {}", excerpt(regex.source()), number);
    }
    return {static_cast<std::size_t>(number)};
}

Value captureGroup(Context& context, Arguments arguments) {
    const std::string_view subject = stringFor(context, "capture()", arguments[0]);
    const Regex& regex = arguments[1].regex();
    const GroupNumbers numbers = groupNumbers(
        regex, arguments.size() > 2 ? arguments[2] : Value::ofInt(regex.groupCount() > 0 ? 1 : 0));
    RegexEngine& engine = context.session.shared<RegexEngine>();
    const auto text =
        engine.search(context, regex, subject) ? groupText(engine, subject, numbers) : std::nullopt;
    return text ? Value::ofString(*text) : Value();
}

ExpressionId lowerCapture(CallSite& site) {
    std::vector<ExpressionId> arguments{site.argument(0), patternArgument(site, 1)};
    if (site.count() > 2) arguments.push_back(site.argument(2));
    return site.builder().call({"capture", unlessNull<captureGroup>}, std::move(arguments));
}

/// Literal text, then perhaps a group.
struct ReplacementPiece {
    std::string_view text;
    GroupNumbers group;
};

/// Knows `$1`, `${1}`, `${name}` and `$$`; any other dollar sign is itself.
std::vector<ReplacementPiece> parseReplacement(const Regex& regex, std::string_view rest) {
    std::vector<ReplacementPiece> pieces;
    for (std::size_t dollar = rest.find('$'); dollar != std::string_view::npos;
         dollar = rest.find('$')) {
        const std::string_view after = rest.substr(dollar + 1);
        const std::size_t closing =
            after.starts_with('{') ? after.substr(0, 64).find('}') : std::string_view::npos;
        const bool isBraced = closing != std::string_view::npos;
        const std::string_view name = isBraced
                                          ? after.substr(1, closing - 1)
                                          : after.substr(0, after.find_first_not_of("0123456789"));
        if (name.empty()) {
            pieces.push_back({rest.substr(0, dollar + 1), {}});
            rest = after.substr(after.starts_with('$') ? 1 : 0);
            continue;
        }
        pieces.push_back(
            {rest.substr(0, dollar), groupNumbers(regex, std::ranges::all_of(name, isDigit)
                                                             ? Value::ofNumber(parseNumber(name))
                                                             : Value::ofString(name))});
        rest = after.substr(isBraced ? closing + 1 : name.size());
    }
    pieces.push_back({rest, {}});
    return pieces;
}

Value replaceAll(Context& context, Arguments arguments) {
    const std::string_view subject = stringFor(context, "replace()", arguments[0]);
    const std::string_view replacement =
        stringFor(context, "the replacement of replace()", arguments[2]);
    std::string result;
    const auto append = [&](std::string_view text) {
        appendText(context, result, Value::ofString(text));
    };
    std::size_t done = 0;
    if (arguments[1].is(Kind::Regex)) {
        const Regex& regex = arguments[1].regex();
        const std::vector<ReplacementPiece> pieces = parseReplacement(regex, replacement);
        RegexEngine& engine = context.session.shared<RegexEngine>();
        for (bool wasEmpty = false; engine.search(context, regex, subject, done, wasEmpty);) {
            const std::string_view match =
                engine.group(subject, 0).value_or(subject.substr(done, 0));
            const auto start =
                std::max(static_cast<std::size_t>(match.data() - subject.data()), done);
            append(subject.substr(done, start - done));
            for (const auto& [text, group] : pieces) {
                append(text);
                if (const auto captured = groupText(engine, subject, group)) append(*captured);
            }
            done = std::min(start + match.size(), subject.size());
            wasEmpty = match.empty();
        }
    } else if (const std::string_view sought =
                   stringFor(context, "the text to replace()", arguments[1]);
               !sought.empty()) {
        for (std::size_t at = findText(subject, sought); at != std::string_view::npos;
             at = findText(subject, sought, done)) {
            append(subject.substr(done, at - done));
            append(replacement);
            done = at + sought.size();
        }
    }
    append(subject.substr(done));
    return Value::ofString(context.arena.copy(result));
}

} // namespace

std::span<const Builtin> patternBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"=~",
         Infix,
         takes(2),
         lowerMatch<equalsOperator>,
         "s =~ pattern",
         "The string if the pattern, a string or an re, matches all of it; else false.",
         "arr('A7', 'A7x') =~ r'A\\d'",
         {.meaning = Meaning::Matches}},
        {"!~",
         Infix,
         takes(2),
         lowerMatch<differsOperator>,
         "s !~ pattern",
         "The string if the pattern does not match all of it; else false.",
         "'B2' !~ r'A\\d'",
         {.meaning = Meaning::Mismatches}},
        {"re",
         Function,
         takes(1),
         lowerRe,
         "re(s)",
         "The string as a PCRE2 pattern, like the literal re'..'.",
         "'bus' == re('b' + '.*')",
         {.meaning = Meaning::Pattern}},
        {"capture",
         Function,
         takes(2, 3),
         lowerCapture,
         "capture(s, re[, group])",
         "A group of the first match anywhere: by default the first, or else the whole match.",
         "capture('max 50 mph', re'(\\d+) mph')",
         {.meaning = Meaning::Searches}},
        {"replace", Function, takes(3), strict<replaceAll, Cost::Costly>, "replace(s, from, to)",
         "Every occurrence of a string or an re replaced; after an re, to may hold $1 or ${name}.",
         "replace('50 mph', re'(\\d+) mph', '$1')"},
    });
    return table;
}

} // namespace simfil
