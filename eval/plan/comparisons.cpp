#include "eval/plan/comparisons.hpp"

#include "eval/operations/containers.hpp"

namespace simfil {

namespace {

using FixedValues = std::span<const Value>;

bool anyIs(FixedValues values, Kind kind) {
    return std::ranges::any_of(values, [&](const Value& value) { return value.is(kind); });
}

ValueTest equalToAny(FixedValues values) {
    ValueTest test;
    for (const Value& value : values) test.addEqual(value);
    return test;
}

ValueTest equalToAnyElement(Context& context, FixedValues values) {
    ValueTest test;
    for (const Value& value : values) {
        if (value.is(Kind::Array))
            forEachChild(context, value, [&](const Value& item) { test.addEqual(item); });
    }
    return test;
}

ValueTest inOrderTo(Meaning meaning, FixedValues bounds) {
    const bool isInclusive = meaning == Meaning::LessOrEqual || meaning == Meaning::GreaterOrEqual;
    const bool isUpper = meaning == Meaning::Less || meaning == Meaning::LessOrEqual;
    const auto beyond = [&]<typename T>(T bound) {
        return isUpper ? Interval<T>{{}, std::move(bound), true, isInclusive}
                       : Interval<T>{std::move(bound), {}, isInclusive, true};
    };
    ValueTest test;
    for (const Value& bound : bounds) {
        if (bound.isNull() && isInclusive) test.kinds |= ValueTest::Null;
        if (bound.isNumber()) test.addNumbers(beyond(bound));
        if (bound.is(Kind::String)) test.strings.push_back(beyond(std::string(bound.text())));
    }
    return test;
}

Condition having(const Source& subject, FixedValues subscripts) {
    if (!subject.is(Source::Kind::Nodes)) return subject.given;
    std::vector<Condition> choices;
    for (const Value& subscript : subscripts) {
        if (!subscript.is(Kind::String))
            return subject.passing({ValueTest::Array | ValueTest::Object});
        Source members = subject.stepped({PathStep::Kind::Member, std::string(subscript.text())});
        for (Source::Place& place : members.places) {
            choices.push_back(Condition::ofNode(std::move(place.path), ValueTest::anything()));
        }
    }
    return Condition::allOf({subject.given, Condition::anyOf(std::move(choices))});
}

/// Two such tests may be met by different elements, so theirs must not be taken for one node.
Condition holdingAny(const Source& subject, FixedValues items, std::uint32_t origin) {
    return subject.stepped({PathStep::Kind::Element, {}, origin}).passing(equalToAny(items));
}

Condition withFixedRight(Context& context, Meaning meaning, const Source& left, FixedValues right,
                         std::uint32_t origin) {
    ValueTest test;
    switch (meaning) {
    case Meaning::Equal:
    case Meaning::Matches: return left.passing(equalToAny(right));
    case Meaning::Unequal:
        return std::ranges::all_of(right, &Value::isNull) ? left.passing(ValueTest::notNull())
                                                          : Condition::always();
    case Meaning::In:
        test = equalToAny(right);
        test.add(equalToAnyElement(context, right));
        return left.passing(test);
    case Meaning::StartsWith:
        for (const Value& prefix : right) {
            if (prefix.is(Kind::String)) test.addPrefix(prefix.text());
        }
        return left.passing(test);
    case Meaning::EndsWith: return left.passing(ValueTest::anyString());
    case Meaning::Contains:
        if (!anyIs(right, Kind::String)) return holdingAny(left, right, origin);
        return Condition::anyOf(
            {holdingAny(left, right, origin), left.passing(ValueTest::anyString())});
    case Meaning::Has: return having(left, right);
    case Meaning::IsSpatial:
        return anyIs(right, Kind::Geometry) || !left.is(Source::Kind::Nodes)
                   ? Condition::always()
                   : left.passing({ValueTest::Object});

    default:
        return isOrder(meaning) ? left.passing(inOrderTo(meaning, right)) : Condition::always();
    }
}

Condition withFixedLeft(Context& context, Meaning meaning, FixedValues left, const Source& right,
                        std::uint32_t origin) {
    switch (meaning) {
    case Meaning::In:
        return Condition::anyOf({right.passing(equalToAny(left)), holdingAny(right, left, origin)});
    case Meaning::Contains: {
        ValueTest test = equalToAnyElement(context, left);
        if (anyIs(left, Kind::String)) test.addPrefix("");
        return right.passing(test);
    }
    case Meaning::IsSpatial:
        return anyIs(left, Kind::Geometry) || anyIs(left, Kind::Object) ||
                       !right.is(Source::Kind::Nodes)
                   ? Condition::always()
                   : Condition::never();
    case Meaning::Equal:
    case Meaning::Unequal: return withFixedRight(context, meaning, right, left, origin);
    default:
        return isOrder(meaning) ? withFixedRight(context, mirrored(meaning), right, left, origin)
                                : Condition::always();
    }
}

} // namespace

Meaning mirrored(Meaning meaning) {
    switch (meaning) {
    case Meaning::Less: return Meaning::Greater;
    case Meaning::LessOrEqual: return Meaning::GreaterOrEqual;
    case Meaning::Greater: return Meaning::Less;
    case Meaning::GreaterOrEqual: return Meaning::LessOrEqual;
    default: return meaning;
    }
}

Condition comparing(Context& context, Meaning meaning, const Source& left, const Source& right,
                    std::uint32_t origin) {
    if (right.is(Source::Kind::Fixed))
        return withFixedRight(context, meaning, left, right.values, origin);
    return left.is(Source::Kind::Fixed)
               ? withFixedLeft(context, meaning, left.values, right, origin)
               : Condition::always();
}

} // namespace simfil
