#include "eval/operations/compare.hpp"
#include "eval/operations/text.hpp"
#include "eval/plan/condition.hpp"
#include "text/utf8.hpp"

#include <set>

namespace simfil {

namespace {

constexpr std::size_t mostListedItems = 8;

std::string listed(const std::vector<std::string>& items, std::string_view conjunction) {
    std::string text;
    for (std::size_t i = 0; i < std::min(items.size(), mostListedItems); ++i) {
        text += i == 0 ? items[i] : fmt::format(" {} {}", conjunction, items[i]);
    }
    return items.size() > mostListedItems
               ? fmt::format("{} {} {} more", text, conjunction, items.size() - mostListedItems)
               : text;
}

std::string boundInWords(const Value& number) {
    return number.is(Kind::Int) ? fmt::format("{}", number.integer())
                                : fmt::format("{}", number.real());
}

std::string boundInWords(std::string_view text) {
    return inQuotes(excerpt(text.substr(0, text.find('\xFF'))));
}

template <typename T>
std::string intervalInWords(const Interval<T>& interval, std::string_view noun) {
    std::string low = interval.low ? boundInWords(*interval.low) : "";
    const std::string high = interval.high ? boundInWords(*interval.high) : "";
    if (low == high && !low.empty() && interval.includesHigh) return low;
    std::string text = fmt::format("a {}", noun);
    if (interval.low) text += fmt::format(" {} {}", interval.includesLow ? "from" : "above", low);
    if (interval.high)
        text += fmt::format(" {} {}",
                            interval.includesHigh ? "up to"
                            : interval.low        ? "and below"
                                                  : "below",
                            high);
    return text;
}

std::string testInWords(const ValueTest& test) {
    const auto isOpen = [](const auto& interval) { return !interval.low && !interval.high; };
    if (std::ranges::any_of(test.numbers, isOpen) && std::ranges::any_of(test.strings, isOpen)) {
        if (test.kinds == ValueTest::anything().kinds) return "there";
        if (test.kinds == ValueTest::notNull().kinds) return "not null";
        if (test.kinds == ValueTest::truthy().kinds) return "neither null nor false";
    }
    std::vector<std::string> choices;
    std::set<std::string> named;
    const auto addOnce = [&](const std::string& choice) {
        if (named.insert(choice).second) choices.push_back(choice);
    };
    for (const NumberInterval& interval : test.numbers)
        addOnce(intervalInWords(interval, "number"));
    for (const TextInterval& interval : test.strings) {
        const auto prefix = prefixOf(interval);
        addOnce(prefix ? "a string that starts with " + boundInWords(*prefix)
                       : intervalInWords(interval, "string"));
    }
    unsigned bit = 1;
    for (const char* kind : {"null", "false", "true", "an array", "an object"}) {
        if ((test.kinds & bit) != 0) choices.emplace_back(kind);
        bit *= 2;
    }
    return listed(choices, "or");
}

} // namespace

std::string inWords(const Condition& condition) {
    std::vector<std::string> items;
    if (condition.kind == Condition::Kind::Node)
        return fmt::format("{} is {}", spellPath(condition.path), testInWords(condition.test));
    if (condition.kind == Condition::Kind::Geometry) {
        for (const auto& [west, south, east, north] : condition.boxes) {
            items.push_back(
                fmt::format("bbox({:.8g}, {:.8g}, {:.8g}, {:.8g})", west, south, east, north));
        }
        return "the geometry meets " + listed(items, "or");
    }
    if (condition.kind == Condition::Kind::InSystem)
        return "the geometry is in " + condition.system.name();
    if (condition.parts.empty()) return condition.isAlways() ? "anything" : "nothing can match";
    for (const Condition& part : condition.parts) {
        const bool isList = !part.parts.empty() || part.boxes.size() > 1 ||
                            (part.kind == Condition::Kind::Node &&
                             testInWords(part.test).find(" or ") != std::string::npos);
        items.push_back(isList ? fmt::format("({})", inWords(part)) : inWords(part));
    }
    return listed(items, condition.kind == Condition::Kind::All ? "and" : "or");
}

} // namespace simfil
