#pragma once

#include "eval/values/value.hpp"

namespace simfil {

/// A series of evenly spaced numbers, which are computed when they are asked for.
struct Range {
    Value first;
    Value last;
    /// This is null where the query gave no step.
    Value givenStep;
    bool isFloat = false;
    bool isEmpty = false;
    /// The count itself would not fit for a range of all ints.
    std::uint64_t lastIndex = 0;

    /// The arguments must be numbers. Without a step, the range rises or falls by one.
    static Range between(const Value& first, const Value& last, const Value& step);

    [[nodiscard]] Value step() const;
    [[nodiscard]] Value at(std::uint64_t index) const;
    [[nodiscard]] Value count() const;
    /// How far a number may lie from a member and still count as it, as 0.3 does for 3 * 0.1.
    [[nodiscard]] double tolerance() const;
    /// Tells whether the value is a member or, if no step was given, whether it lies within the
    /// bounds.
    [[nodiscard]] bool holds(const Value& value) const;
};

} // namespace simfil
