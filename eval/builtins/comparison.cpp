#include "eval/builtins/comparison.hpp"

#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"
#include "eval/operations/compare.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/range.hpp"
#include "eval/operations/value_set.hpp"
#include "eval/regex/regex_engine.hpp"

namespace simfil {
namespace {

template <bool WantsMatch>
Value matchPattern(Context& context, const Value& subject, const Regex& regex) {
    if (subject.isNull()) return {};
    if (!subject.is(Kind::String)) return Value::ofBool(!WantsMatch);
    return context.session.shared<RegexEngine>().matchesWhole(context, regex, subject.text()) ==
                   WantsMatch
               ? subject
               : Value::ofBool(false);
}

template <bool WantsEqual>
Value testEquality(Context& context, const Value& a, const Value& b) {
    if (a.is(Kind::String) && b.is(Kind::String) && a.text().size() != b.text().size()) {
        return Value::ofBool(!WantsEqual);
    }
    if (a.kind() != b.kind() && (a.isBeyondJson() || b.isBeyondJson())) [[unlikely]] {
        if (b.is(Kind::Regex)) return matchPattern<WantsEqual>(context, a, b.regex());
        if (a.is(Kind::Regex)) return matchPattern<WantsEqual>(context, b, a.regex());
        if (b.is(Kind::Range)) return Value::ofBool(b.range().holds(a) == WantsEqual);
        if (a.is(Kind::Range)) return Value::ofBool(a.range().holds(b) == WantsEqual);
    }
    return Value::ofBool(areEqual(context, a, b) == WantsEqual);
}

template <typename Relation>
Value testOrder(Context& context, Arguments operands) {
    const Value& a = operands[0];
    const Value& b = operands[1];
    if (a.isNumber() && b.isNumber()) return Value::ofBool(Relation()(compareNumbers(a, b), 0));
    const bool areOrdered =
        a.kind() == b.kind() && (a.isNull() || a.is(Kind::String) || a.is(Kind::Bytes));
    return Value::ofBool(areOrdered && Relation()(compareForSorting(context, a, b), 0));
}

bool hasEqualElement(Context& context, const Value& array, const Value& wanted) {
    for (Cursor cursor = childrenOf(array); !cursor.atEnd();) {
        context.budget.spend(1);
        if (testEquality<true>(context, wanted, takeChild(context, array, cursor)).isTrue()) {
            return true;
        }
    }
    return false;
}

/// The values that something is compared with by `==`, for finding an equal one at once.
class Choices {
public:
    Choices(Context& context, std::size_t most) : plain_(context, most) {}

    static Choices& make(Context& context, std::size_t most) {
        return context.arena.own(std::make_shared<Choices>(context, most),
                                 ValueSet::footprintFor(most));
    }

    void add(Context& context, const Value& choice) {
        if (matchesOtherKinds(choice)) {
            others_.push_back(choice);
        } else {
            plain_.numberOf(context, choice);
        }
    }

    bool include(Context& context, const Value& wanted) const {
        const auto isWanted = [&](const Value& choice) {
            context.budget.spend(1);
            return testEquality<true>(context, wanted, choice).isTrue();
        };
        const bool scans = matchesOtherKinds(wanted) || plain_.values().size() <= mostScanned;
        return (scans ? std::ranges::any_of(plain_.values(), isWanted)
                      : plain_.contains(context, wanted)) ||
               std::ranges::any_of(others_, isWanted);
    }

private:
    static constexpr std::size_t mostScanned = 4;

    static bool matchesOtherKinds(const Value& value) {
        return value.is(Kind::Range) || value.is(Kind::Regex);
    }

    ValueSet plain_;
    std::vector<Value> others_;
};

Value isAmongPrepared(Context& context, const Value& choices, const Value& wanted) {
    return Value::ofBool(static_cast<const Choices*>(choices.address())->include(context, wanted));
}

Value prepareForIn(Context& context, Arguments arguments) {
    const std::span<const Value> values = arguments[0].items();
    std::size_t count = values.size();
    for (const Value& value : values)
        count += value.is(Kind::Array) ? childCount(context, value) : 0;
    Choices& choices = Choices::make(context, count);
    for (const Value& value : values) {
        choices.add(context, value);
        if (!value.is(Kind::Array)) continue;
        forEachChild(context, value, [&](const Value& item) { choices.add(context, item); });
    }
    return Value::ofPrepared(&choices);
}

Value prepareForContains(Context& context, Arguments arguments) {
    const Value& whole = arguments[0].items()[0];
    if (!whole.is(Kind::Array)) return whole;
    Choices& choices = Choices::make(context, childCount(context, whole));
    forEachChild(context, whole, [&](const Value& item) { choices.add(context, item); });
    return Value::ofPrepared(&choices);
}

Value equalsOrIsElementOf(Context& context, Arguments operands) {
    if (operands[1].is(Kind::Prepared)) return isAmongPrepared(context, operands[1], operands[0]);
    return Value::ofBool(
        equalsOperator(context, operands).isTrue() ||
        (operands[1].is(Kind::Array) && hasEqualElement(context, operands[1], operands[0])));
}

ExpressionId lowerIn(CallSite& site) {
    ExpressionBuilder& builder = site.builder();

    const ExpressionId choices =
        builder.preparable({"index list", prepareForIn, Cost::Costly}, site.argument(1));
    return builder.withEach(site.argument(0), [&](ExpressionId value) {
        return builder.any(builder.call(site.primitive(equalsOrIsElementOf), {value, choices}));
    });
}

ExpressionId lowerNotIn(CallSite& site) {
    return site.builder().call({"not", negateTruth}, {lowerIn(site)});
}

Value holdsItem(Context& context, Arguments operands) {
    const Value& whole = operands[0];
    if (whole.is(Kind::Prepared)) return isAmongPrepared(context, whole, operands[1]);
    if (whole.is(Kind::Array)) return Value::ofBool(hasEqualElement(context, whole, operands[1]));
    if (!whole.is(Kind::String) || !operands[1].is(Kind::String)) return Value::ofBool(false);
    context.budget.spendOnBytes(whole.text().size());
    return Value::ofBool(findText(whole.text(), operands[1].text()) != std::string_view::npos);
}

} // namespace

Value equalsOperator(Context& context, Arguments operands) {
    return testEquality<true>(context, operands[0], operands[1]);
}
Value differsOperator(Context& context, Arguments operands) {
    return testEquality<false>(context, operands[0], operands[1]);
}

Value negateTruth(Context&, Arguments operands) { return Value::ofBool(!operands[0].isTrue()); }

ExpressionId containsItem(ExpressionBuilder& builder, ExpressionId whole, ExpressionId part) {
    return builder.call(
        {.name = "contains", .function = holdsItem, .meaning = Meaning::Contains},
        {builder.preparable({"index list", prepareForContains, Cost::Costly}, whole), part});
}

std::span<const Builtin> comparisonBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"==",
         Infix,
         takes(2),
         scalar<equalsOperator>,
         "a == b",
         "Equal in value, deeply; also matches a pattern or tests a range. Can be written =.",
         "2 == arr(2.0, '2', range(1, 3))",
         {.meaning = Meaning::Equal}},
        {"!=",
         Infix,
         takes(2),
         scalar<differsOperator>,
         "a != b",
         "The opposite of ==.",
         "2 != '2'",
         {.meaning = Meaning::Unequal}},
        {"<",
         Infix,
         takes(2),
         scalar<testOrder<std::less<>>>,
         "a < b",
         "Less, for two numbers or two strings; else false.",
         "arr(1, '1') < 2",
         {.meaning = Meaning::Less}},
        {"<=",
         Infix,
         takes(2),
         scalar<testOrder<std::less_equal<>>>,
         "a <= b",
         "Less or equal.",
         "'bus' <= 'car'",
         {.meaning = Meaning::LessOrEqual}},
        {">",
         Infix,
         takes(2),
         scalar<testOrder<std::greater<>>>,
         "a > b",
         "Greater.",
         "2.5 > 2",
         {.meaning = Meaning::Greater}},
        {">=",
         Infix,
         takes(2),
         scalar<testOrder<std::greater_equal<>>>,
         "a >= b",
         "Greater or equal.",
         "null >= null",
         {.meaning = Meaning::GreaterOrEqual}},
        {"in",
         Infix,
         takes(2),
         lowerIn,
         "a in b",
         "Whether a equals some value of b, or an element of one that is an array.",
         "'bus' in arr('tram', 'bus')",
         {.meaning = Meaning::In}},
        {"not in",
         Infix,
         takes(2),
         lowerNotIn,
         "a not in b",
         "For each value of a, the opposite of in.",
         "arr('bus', 'car') not in arr('tram', 'bus')",
         {.meaning = Meaning::NotIn}},
    });
    return table;
}

} // namespace simfil
