#include "eval/plan/byte_filter.hpp"

#include "eval/base/byte_search.hpp"

#include "text/utf8.hpp"
#include <charconv>

namespace simfil {

namespace {

/// Each takes a pass over the bytes, and parsing takes about a dozen.
constexpr std::size_t mostNeedles = 8;
constexpr std::size_t mostClauses = 4;

/// Texts of which at least one must occur.
struct Clause {
    std::vector<ByteFilter::Needle> needles;
    /// Values are rarer than names, and long texts rarer than short ones.
    std::size_t rarity = 0;
};

std::optional<Clause> clauseOfValues(const ValueTest& test) {
    if (!test.numbers.empty() || (test.kinds & ~(ValueTest::True | ValueTest::False)) != 0)
        return std::nullopt;
    Clause clause{{}, SIZE_MAX};
    for (const TextInterval& interval : test.strings) {
        const auto text = interval.low && interval.low == interval.high
                              ? std::optional<std::string_view>(*interval.low)
                              : prefixOf(interval);
        if (!text || text->empty()) return std::nullopt;
        clause.needles.push_back({std::string(*text)});
        clause.rarity = std::min(clause.rarity, text->size() > 1 ? 1000 + text->size() : 1);
    }
    if ((test.kinds & ValueTest::True) != 0) clause.needles.push_back({"true"});
    if ((test.kinds & ValueTest::False) != 0) clause.needles.push_back({"false"});
    if (test.kinds != 0) clause.rarity = 1;
    return clause;
}

std::vector<Clause> clausesOf(const Condition& condition) {
    std::vector<Clause> clauses;
    if (condition.kind == Condition::Kind::Node) {
        if (auto values = clauseOfValues(condition.test)) clauses.push_back(std::move(*values));
        for (const PathStep& step : condition.path) {
            if (step.name.empty()) continue;
            Clause clause{{}, 2 + clauses.size()};
            clause.needles.push_back({step.name});
            if (&step == &condition.path.back() && !condition.test.numbers.empty()) {
                clause.needles[0].test = std::make_shared<const ValueTest>(condition.test);
                clause.rarity = 500;
            }
            clauses.push_back(std::move(clause));
        }
    } else if (condition.kind == Condition::Kind::All) {
        for (const Condition& part : condition.parts)
            std::ranges::move(clausesOf(part), std::back_inserter(clauses));
    } else if (condition.kind == Condition::Kind::Any) {
        Clause any{{}, SIZE_MAX};
        for (const Condition& part : condition.parts) {
            const std::vector<Clause> own = clausesOf(part);
            if (own.empty()) return {};
            any.needles.insert(any.needles.end(), own[0].needles.begin(), own[0].needles.end());
            any.rarity = std::min(any.rarity, own[0].rarity);
        }
        clauses.push_back(std::move(any));
    }
    std::erase_if(clauses,
                  [](const Clause& clause) { return clause.needles.size() > mostNeedles; });
    std::ranges::stable_sort(clauses, std::greater(), &Clause::rarity);
    clauses.resize(std::min(clauses.size(), mostClauses));
    return clauses;
}

/// Reads the text that follows a name, and gives null unless it is digits, perhaps with a sign and
/// a fraction.
Value plainNumberAfterName(std::string_view rest) {
    if (!rest.starts_with("\":")) return {};
    rest.remove_prefix(rest.starts_with("\": ") ? 3 : 2);
    const char* begin = rest.data();
    const char* end = begin + rest.size();
    const auto isWhole = [&](const std::from_chars_result& read) {
        return read.ec == std::errc() && read.ptr != end &&
               (*read.ptr == ',' || *read.ptr == '}' || isAsciiSpace(*read.ptr));
    };
    std::int64_t integer = 0;
    const std::from_chars_result digits = std::from_chars(begin, end, integer);
    if (isWhole(digits)) return Value::ofInt(integer);
    double real = 0;
    return digits.ec == std::errc() && digits.ptr != end && *digits.ptr == '.' &&
                   isWhole(std::from_chars(begin, end, real, std::chars_format::fixed))
               ? Value::ofFloat(real)
               : Value();
}

} // namespace

std::size_t ByteFilter::Needle::find(std::string_view bytes, std::size_t from,
                                     bool stopsAtBackslash) const {
    for (;; ++from) {
        from = findStartOf(bytes, text, from, stopsAtBackslash);
        if (from >= bytes.size()) return from;
        if (bytes[from] == '\\') {
            // The commonest escape by far cannot spell anything but a quote.
            if (text[0] != '\\' && bytes.substr(from).starts_with("\\\"") &&
                text.find('"') == std::string::npos)
                continue;
            return from;
        }
        if (!test || (text.size() > longestSoughtStart && !bytes.substr(from).starts_with(text)))
            return from;
        const Value number = plainNumberAfterName(bytes.substr(from + text.size()));
        if (number.isNull() || test->holdsFor(number)) return from;
    }
}

ByteFilter::ByteFilter(const Condition& condition) {
    for (Clause& clause : clausesOf(condition)) clauses_.push_back(std::move(clause.needles));
}

bool ByteFilter::letsThrough(std::string_view text) const {
    const auto occurs = [&](const Needle& needle) {
        return needle.find(text, 0, true) < text.size();
    };
    return std::ranges::all_of(
        clauses_, [&](const auto& needles) { return std::ranges::any_of(needles, occurs); });
}

std::size_t ByteFilter::Finder::next(std::size_t from) {
    std::size_t nearest = block_.size();
    for (std::size_t i = 0; i < needles_.size(); ++i) {
        std::optional<std::size_t>& place = next_[i];
        if (!place || *place < from)
            place = needles_[i].find(block_, from,
                                     i == 0 || needles_[i].text.find('"') != std::string::npos);
        nearest = std::min(nearest, *place);
    }
    return nearest;
}

} // namespace simfil
