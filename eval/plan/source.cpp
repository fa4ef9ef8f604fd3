#include "eval/plan/source.hpp"

#include "text/utf8.hpp"

namespace simfil {

namespace {

constexpr std::size_t mostPlaces = 32;

bool mayHoldCharacter(const ValueTest& test) {
    return std::ranges::any_of(test.strings, [](const TextInterval& it) {
        return !it.low || it.low != it.high || countCharacters(*it.low) == 1;
    });
}

bool isOwnGeometry(const Source::Place& place) {
    return !place.isCharacter &&
           (place.path.empty() || place.path == PathPattern{{PathStep::Kind::Member, "geometry"}});
}

} // namespace

std::size_t Source::size() const {
    std::size_t total = given.size();
    for (const Place& place : places) {
        for (const PathStep& step : place.path) total += 1 + (step.name.size() / 64);
    }
    return total;
}

Source Source::stepped(const PathStep& step) const {
    if (!is(Kind::Nodes)) return {.given = given};
    Source next{Kind::Nodes, {}, {}, given};
    for (const Place& place : places) {
        if (place.isCharacter && step.kind != PathStep::Kind::AnyDepth) continue;
        next.places.push_back(place);
        if (!place.isCharacter) next.places.back().path.push_back(step);
    }
    return next;
}

Source Source::shape() const {
    if (is(Kind::Fixed) || is(Kind::OwnShape)) return *this;
    if (is(Kind::Nodes) && std::ranges::all_of(places, isOwnGeometry))
        return {.kind = Kind::OwnShape, .given = given};
    return {.given = passing(ValueTest::notNull())};
}

Source Source::either(std::vector<Source> alternatives) {
    Source all{Kind::Nodes};
    std::vector<Condition> givens;
    for (Source& alternative : alternatives) {
        if (alternative.is(Kind::Fixed) && std::ranges::all_of(alternative.values, &Value::isNull))
            continue;
        if (!alternative.is(Kind::Nodes)) return {};
        std::ranges::move(alternative.places, std::back_inserter(all.places));
        givens.push_back(std::move(alternative.given));
    }
    all.given = Condition::anyOf(std::move(givens));
    if (all.places.size() <= mostPlaces) return all;
    return {.given = std::move(all.given)};
}

Condition Source::passing(const ValueTest& test) const {
    if ((test.kinds & ValueTest::Null) != 0) return Condition::always();
    if (!is(Kind::Nodes)) return given;
    std::vector<Condition> choices;
    for (const Place& place : places) {
        if (!place.isCharacter) choices.push_back(Condition::ofNode(place.path, test));
        if (place.isCharacter && mayHoldCharacter(test))
            choices.push_back(Condition::ofNode(place.path, ValueTest::anyString()));
    }
    return Condition::allOf({given, Condition::anyOf(std::move(choices))});
}

} // namespace simfil
