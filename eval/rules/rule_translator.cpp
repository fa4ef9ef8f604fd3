#include "eval/rules/rule_translator.hpp"

#include "eval/compiler/compiler.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/text.hpp"
#include "parser/parser.hpp"

namespace simfil {
namespace {

/// Each level takes up to three of a query's 200 brackets.
constexpr std::size_t deepestRule = 60;

/// A longer one is looked up, not compared value by value.
constexpr std::size_t longestSpelledList = 16;

std::string combine(const std::vector<std::string>& tests, bool needsAll) {
    if (tests.empty()) return needsAll ? "true" : "false";
    std::string text = tests[0];
    for (std::size_t i = 1; i < tests.size(); ++i) {
        text.append(needsAll ? " and " : " or ").append(tests[i]);
    }
    return tests.size() == 1 ? text : "(" + text + ")";
}

std::string negated(const std::string& test) { return fmt::format("not ({})", test); }

[[noreturn]] void refuse(std::string_view op, std::string_view wanted, const Value& found) {
    fail<Fault::Usage>("in a rule, {} needs {}, but got {}", op, wanted, describeValue(found));
}

bool meansAll(const Value& mode) {
    if (mode.is(Kind::Bool)) return mode.isTrue();
    if (!mode.is(Kind::String) ||
        (!equalsIgnoringCase(mode.text(), "and") && !equalsIgnoringCase(mode.text(), "or"))) {
        refuse("$", R"("AND" or "OR")", mode);
    }
    return equalsIgnoringCase(mode.text(), "and");
}

bool spellsNumber(const Value& value) {
    return value.is(Kind::String) && !value.text().empty() &&
           jsonNumberLength(value.text()) == value.text().size();
}

std::string spelledNumber(const Subject& subject) {
    return fmt::format("json({} =~ '-?[0-9]([-+.0-9eE]*[0-9])?')", subject.value.query);
}

} // namespace

void Subject::descend() {
    if (++depth > deepestRule)
        fail<Fault::Limit>("rule nesting is deeper than the limit of {}", deepestRule);
}

Subject memberInRule(const Term& owner, std::string_view name, bool listsMayBeObjects) {
    const std::string quoted = inQuotes(name);
    const bool isPosition = !name.empty() && name.size() < 10 && std::ranges::all_of(name, isDigit);
    const std::string subscript =
        isPosition ? fmt::format(R"(if(@kind == "array", {}, {}))", name, quoted) : quoted;
    // Digits are a position only where no element has them as a member.
    const std::string isMixedList =
        listsMayBeObjects ? fmt::format(R"( or (has("0") and not has({})))", quoted) : "";
    const std::string holder =
        fmt::format(R"({}.if(@kind == "array"{}, first(*{{has({})}}){}, _))", owner.query,
                    isMixedList, quoted, isPosition ? " or _" : "");
    return {{holder + (isPosition ? fmt::format(".(_[{}])", subscript) : "." + quoted)},
            fmt::format("{}.has({})?", holder, subscript)};
}

bool RuleTranslator::findLeadingPart(const Value& rule, Value& first) {
    return rule.is(Kind::Array) && findChild(context_, rule, 0, first);
}

std::string RuleTranslator::translate(const Value& rule, Subject subject) {
    subject.descend();
    if (rule.is(Kind::Bool) && rule.isTrue()) return subject.value.query + "?";
    if (!rule.isContainer()) return meets(rule, subject);
    Value first;
    const bool listsScalars = findLeadingPart(rule, first) && !first.isContainer();
    return combineParts(rule, subject, !listsScalars);
}

std::string RuleTranslator::combineParts(const Value& parts, const Subject& subject,
                                         bool needsAll) {
    std::vector<std::string> tests;
    std::size_t length = 0;
    const bool isLongList =
        !needsAll && parts.is(Kind::Array) && childCount(context_, parts) > longestSpelledList;
    std::vector<Value> choices;
    forEachEntry(context_, parts, [&](const Value& key, const Value& rule) {
        if (!key.isNull() && key.text() == "$") {
            needsAll = meansAll(rule);
        } else if (isLongList && isChoice(rule)) {
            choices.push_back(rule);
        } else {
            length += tests
                          .emplace_back(key.isNull() ? translate(rule, subject)
                                                     : pair(key.text(), rule, subject))
                          .size();
        }
        if (length > syntax::maxQueryBytesWithJson) {
            fail<Fault::Limit>("the rule makes a query whose length is past the limit of 16 MiB");
        }
    });
    if (!choices.empty()) tests.push_back(equalsAny(choices, subject));
    return combine(tests, needsAll);
}

std::string RuleTranslator::literal(const Value& value) {
    std::string json;
    appendJson(context_, json, value);
    return value.isContainer() ? fmt::format("json({})", inQuotes(json)) : json;
}

/// A number equals the string that spells it.
std::string RuleTranslator::equals(const Value& wanted, const Subject& subject) {
    const std::string test = fmt::format("{} == {}", subject.value.query, literal(wanted));
    if (wanted.isNumber())
        return fmt::format("({} or {} == {})", test, spelledNumber(subject), literal(wanted));
    return spellsNumber(wanted)
               ? fmt::format("({} or {} == {})", test, subject.value.query, wanted.text())
               : test;
}

std::string RuleTranslator::equalsAny(std::span<const Value> choices, const Subject& subject) {
    if (choices.size() > longestSpelledList) return equalsAnyOfMany(choices, subject);
    std::vector<std::string> tests;
    for (const Value& choice : choices) tests.push_back(equals(choice, subject));
    return combine(tests, false);
}

std::string RuleTranslator::equalsAnyOfMany(std::span<const Value> choices,
                                            const Subject& subject) {
    std::vector<std::string> tests;
    std::vector<Value> values(choices.begin(), choices.end());
    std::vector<Value> numbers;
    for (const Value& choice : choices) {
        if (choice.isNumber()) numbers.push_back(choice);
        if (spellsNumber(choice)) values.push_back(Value::ofNumber(parseNumber(choice.text())));
    }
    tests.push_back(
        fmt::format("{} contains {}", literal(Value::ofArray(values)), subject.value.query));
    if (!numbers.empty())
        tests.push_back(
            fmt::format("{} in {}", spelledNumber(subject), literal(Value::ofArray(numbers))));
    return combine(tests, false);
}

std::string RuleTranslator::pair(std::string_view key, const Value& rule, const Subject& subject) {
    if (key.starts_with('$')) return applyOperator(key, rule, subject);
    if (key == ".") return translate(rule, subject);
    const bool isPath = key.starts_with('.');
    Subject inner{subject.value, ""};
    for (std::string_view rest = key.substr(isPath ? 1 : 0);;) {
        const std::string_view name = rest.substr(0, isPath ? rest.find('.') : rest.size());
        inner = member(inner.value, name);
        context_.budget.spendOnBytes(inner.value.query.size());
        if (name.size() == rest.size()) return about(inner, rule, subject);
        rest.remove_prefix(name.size() + 1);
    }
}

/// A path would drop a null, so the value goes into a variable.
std::string RuleTranslator::about(const Subject& inner, const Value& rule, const Subject& outer) {
    const std::string variable = fmt::format("$rule{}", outer.depth);
    return letQuery(variable, inner.value,
                    translate(rule, {{variable, inner.value.type}, inner.exists, outer.depth}));
}

std::string RuleTranslator::matches(const Value& pattern, const Subject& subject) {
    return fmt::format(R"((typeof {0} == "string" and capture({0}, {1}, 0) != null))",
                       subject.value.query, literal(pattern));
}

std::string RuleTranslator::inOrder(std::string_view sign, const Value& bound,
                                    const Subject& subject) {
    return fmt::format("{} {} {}", subject.value.query, sign, literal(bound));
}

std::string RuleTranslator::compare(std::string_view op, std::string_view sign, const Value& bound,
                                    const Subject& subject) {
    if (!bound.isNumber() && !bound.is(Kind::String)) refuse(op, "a number or a string", bound);
    return inOrder(sign, bound, subject);
}

std::string RuleTranslator::between(const Value& bounds, const Subject& subject) {
    Value low;
    Value high;
    if (!bounds.is(Kind::Array) || childCount(context_, bounds) != 2 ||
        !findChild(context_, bounds, 0, low) || !findChild(context_, bounds, 1, high)) {
        refuse("$between", "an array of two bounds", bounds);
    }
    return combine(
        {compare("$between", ">=", low, subject), compare("$between", "<=", high, subject)}, true);
}

std::string RuleTranslator::isAmong(std::string_view op, const Value& choices,
                                    const Subject& subject) {
    if (!choices.is(Kind::Array)) refuse(op, "an array", choices);
    std::vector<Value> values;
    forEachChild(context_, choices, [&](const Value& choice) { values.push_back(choice); });
    return equalsAny(values, subject);
}

std::string RuleTranslator::embedded(const Value& query, const Subject& subject) {
    if (!query.is(Kind::String)) refuse("$query", "a string", query);
    try {
        static_cast<void>(compile(context_.session, query.text()));
        // Only a filter can make null the current node, and only two nulls can be told from
        // none.
        return fmt::format("#array(arr({0}, {0}){{{1}}}) > 0", subject.value.query,
                           syntax::print(syntax::parse(query.text())));
    } catch (const syntax::SyntaxError& error) {
        fail<Fault::Usage>("in a rule's $query: {}",
                           syntax::pointAt(query.text(), error.span(), error.what()));
    }
}

[[gnu::noinline]] std::optional<std::string>
RuleTranslator::simpleOperator(std::string_view op, const Value& operand, const Subject& subject) {
    constexpr auto signs = std::to_array<std::pair<std::string_view, std::string_view>>(
        {{"$gt", ">"}, {"$gte", ">="}, {"$lt", "<"}, {"$lte", "<="}});
    for (const auto& [name, sign] : signs) {
        if (op == name) return compare(op, sign, operand, subject);
    }
    if (op == "$eq") return equals(operand, subject);
    if (op == "$ne") return negated(equals(operand, subject));
    if (op == "$between") return between(operand, subject);
    if (op == "$in") return isAmong(op, operand, subject);
    if (op == "$nin") return negated(isAmong(op, operand, subject));
    if (op == "$query") return embedded(operand, subject);
    if (op == "$exists") {
        if (!operand.is(Kind::Bool) && !operand.whole()) refuse(op, "true or false", operand);
        return operand.isTrue() && operand.whole() != 0 ? subject.exists : negated(subject.exists);
    }
    if (op != "$regex") return std::nullopt;
    if (!operand.is(Kind::String)) refuse(op, "a string", operand);
    return matches(operand, subject);
}

std::string RuleTranslator::applyOperator(std::string_view op, const Value& operand,
                                          Subject subject) {
    if (auto test = simpleOperator(op, operand, subject)) return std::move(*test);
    if (op == "$size") {
        return about({{fmt::format("try(#{})", subject.value.query)}, subject.exists}, operand,
                     subject);
    }
    if (op == "$not") return negated(translate(operand, subject));
    if (op != "$and" && op != "$or" && op != "$nor") {
        fail<Fault::Usage>("a rule has no operator {0}; there are $eq $ne $gt $gte $lt $lte "
                           "$between $in $nin $size $exists $regex $not $and $or $nor and "
                           "$query, and a member of that name is written \".{0}\"",
                           excerpt(op));
    }
    subject.descend();
    const std::string test = operand.isContainer() ? combineParts(operand, subject, op == "$and")
                                                   : translate(operand, subject);
    return op == "$nor" ? negated(test) : test;
}

} // namespace simfil
