#pragma once

#include "eval/values/value.hpp"

namespace simfil {

struct Range {
    Value first;
    Value last;
    /// Null where the query gave none.
    Value givenStep;
    bool isFloat = false;
    bool isEmpty = false;
    /// Not the count, which for all ints would not fit.
    std::uint64_t lastIndex = 0;

    /// From numbers; without a step it rises or falls by one.
    static Range between(const Value& first, const Value& last, const Value& step);

    [[nodiscard]] Value step() const;
    [[nodiscard]] Value at(std::uint64_t index) const;
    [[nodiscard]] Value count() const;
    /// How far a number may lie from a member and still count as it, as 0.3 does for 3 * 0.1.
    [[nodiscard]] double tolerance() const;
    /// With a step, whether the value is a member; without, whether it lies within the bounds.
    [[nodiscard]] bool holds(const Value& value) const;
};

} // namespace simfil
