#include "eval/plan/value_test.hpp"

#include "eval/operations/compare.hpp"
#include "eval/operations/range.hpp"
#include "eval/regex/literal_prefix.hpp"
#include "eval/regex/regex.hpp"

namespace simfil {

namespace {

constexpr std::size_t mostIntersectedPairs = 1 << 16;

int orderOf(const Value& a, const Value& b) { return compareNumbers(a, b); }
int orderOf(std::string_view a, std::string_view b) { return a.compare(b); }

template <typename T, typename Item>
bool isWithinAny(const std::vector<Interval<T>>& intervals, const Item& item) {
    return std::ranges::any_of(intervals, [&](const Interval<T>& it) {
        return (!it.low || orderOf(item, *it.low) >= (it.includesLow ? 0 : 1)) &&
               (!it.high || orderOf(*it.high, item) >= (it.includesHigh ? 0 : 1));
    });
}

template <typename T>
std::optional<Interval<T>> overlapOf(Interval<T> a, const Interval<T>& b) {
    if (b.low && (!a.low || orderOf(*b.low, *a.low) >= (b.includesLow ? 1 : 0))) {
        a.low = b.low;
        a.includesLow = b.includesLow;
    }
    if (b.high && (!a.high || orderOf(*a.high, *b.high) >= (b.includesHigh ? 1 : 0))) {
        a.high = b.high;
        a.includesHigh = b.includesHigh;
    }
    const bool isEmpty =
        a.low && a.high && orderOf(*a.low, *a.high) >= (a.includesLow && a.includesHigh ? 1 : 0);
    return isEmpty ? std::nullopt : std::optional(std::move(a));
}

template <typename T>
void narrowIntervals(std::vector<Interval<T>>& own, const std::vector<Interval<T>>& other) {
    if (own.size() * other.size() > mostIntersectedPairs) return;
    std::vector<Interval<T>> both;
    for (const Interval<T>& a : own) {
        for (const Interval<T>& b : other) {
            if (auto overlap = overlapOf(a, b)) both.push_back(std::move(*overlap));
        }
    }
    own = std::move(both);
}

/// Gives the neighbouring float on the side that the sign gives.
double outward(double number, int sign) {
    return std::nextafter(number, sign * std::numeric_limits<double>::infinity());
}

unsigned kindBitOf(const Value& value) {
    switch (value.kind()) {
    case Kind::Null: return ValueTest::Null;
    case Kind::Bool: return value.isTrue() ? ValueTest::True : ValueTest::False;
    case Kind::Array: return ValueTest::Array;
    case Kind::Object: return ValueTest::Object;
    default: return 0;
    }
}

} // namespace

bool ValueTest::holdsFor(const Value& node) const {
    if (node.isNumber()) return isWithinAny(numbers, node);
    return node.is(Kind::String) ? isWithinAny(strings, node.text())
                                 : (kinds & kindBitOf(node)) != 0;
}

void ValueTest::addEqual(const Value& operand) {
    kinds |= kindBitOf(operand);
    if (operand.isNumber()) addNumbers({operand, operand});
    if (operand.is(Kind::String))
        strings.emplace_back(std::string(operand.text()), std::string(operand.text()));
    if (operand.is(Kind::Regex)) addPrefix(literalPrefixOf(operand.regex().source()));
    if (operand.is(Kind::Range)) {
        const Range& range = operand.range();
        const bool rises = compareNumbers(range.first, range.last) <= 0;
        NumberInterval bounds(rises ? range.first : range.last, rises ? range.last : range.first);
        if (const double slack = 2 * range.tolerance(); slack > 0) {
            bounds = {Value::ofFloat(outward(bounds.low.value_or(Value()).real() - slack, -1)),
                      Value::ofFloat(outward(bounds.high.value_or(Value()).real() + slack, 1))};
        }
        addNumbers(bounds);
    }
}

void ValueTest::addNumbers(NumberInterval interval) {
    if (interval.low && interval.low->isLongInteger())
        interval.low = Value::ofFloat(outward(interval.low->real(), -1));
    if (interval.high && interval.high->isLongInteger())
        interval.high = Value::ofFloat(outward(interval.high->real(), 1));
    numbers.push_back(interval);
}

void ValueTest::addPrefix(std::string_view prefix) {
    strings.push_back(prefix.empty() ? TextInterval()
                                     : TextInterval{std::string(prefix),
                                                    std::string(prefix) + '\xFF', true, false});
}

void ValueTest::add(const ValueTest& other) {
    kinds |= other.kinds;
    numbers.insert(numbers.end(), other.numbers.begin(), other.numbers.end());
    strings.insert(strings.end(), other.strings.begin(), other.strings.end());
}

void ValueTest::narrow(const ValueTest& other) {
    kinds &= other.kinds;
    narrowIntervals(numbers, other.numbers);
    narrowIntervals(strings, other.strings);
}

std::optional<std::string_view> prefixOf(const TextInterval& interval) {
    if (!interval.low || !interval.includesLow || interval.high != *interval.low + '\xFF')
        return std::nullopt;
    return *interval.low;
}

} // namespace simfil
