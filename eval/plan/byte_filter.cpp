#include "eval/plan/byte_filter.hpp"

#include "eval/base/byte_search.hpp"

namespace simfil {

namespace {

/// Each takes a pass over the bytes, and parsing takes about a dozen.
constexpr std::size_t mostNeedles = 8;
constexpr std::size_t mostClauses = 4;

struct Clause {
    std::vector<std::string> needles;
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
        clause.needles.emplace_back(*text);
        clause.rarity = std::min(clause.rarity, text->size() > 1 ? 1000 + text->size() : 1);
    }
    if ((test.kinds & ValueTest::True) != 0) clause.needles.emplace_back("true");
    if ((test.kinds & ValueTest::False) != 0) clause.needles.emplace_back("false");
    if (test.kinds != 0) clause.rarity = 1;
    return clause;
}

std::vector<Clause> clausesOf(const Condition& condition) {
    std::vector<Clause> clauses;
    if (condition.kind == Condition::Kind::Node) {
        if (auto values = clauseOfValues(condition.test)) clauses.push_back(std::move(*values));
        for (const PathStep& step : condition.path) {
            if (!step.name.empty()) clauses.push_back({{step.name}, 2 + clauses.size()});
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

} // namespace

ByteFilter::ByteFilter(const Condition& condition) {
    for (Clause& clause : clausesOf(condition)) clauses_.push_back(std::move(clause.needles));
}

bool ByteFilter::letsThrough(std::string_view text) const {
    const auto occurs = [&](const std::string& needle) {
        return findStartOf(text, needle, 0, true) < text.size();
    };
    return std::ranges::all_of(
        clauses_, [&](const auto& needles) { return std::ranges::any_of(needles, occurs); });
}

std::size_t ByteFilter::Finder::next(std::size_t from) {
    std::size_t nearest = block_.size();
    for (std::size_t i = 0; i < needles_.size(); ++i) {
        std::optional<std::size_t>& place = next_[i];
        if (!place || *place < from) place = findStartOf(block_, needles_[i], from, i == 0);
        nearest = std::min(nearest, *place);
    }
    return nearest;
}

} // namespace simfil
