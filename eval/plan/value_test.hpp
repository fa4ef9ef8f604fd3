#pragma once

#include "eval/values/value.hpp"

#include <string>
#include <vector>

namespace simfil {

/// The values between two bounds. Without a bound it is open on that side.
template <typename T>
struct Interval {
    Interval() = default;
    Interval(std::optional<T> from, std::optional<T> to, bool withLow = true, bool withHigh = true)
        : low(std::move(from)), high(std::move(to)), includesLow(withLow), includesHigh(withHigh) {}

    std::optional<T> low;
    std::optional<T> high;
    bool includesLow = true;
    bool includesHigh = true;
};

/// The bounds are ints or floats.
using NumberInterval = Interval<Value>;
/// Texts compare by their bytes. A prefix ends before itself followed by the byte 0xFF.
using TextInterval = Interval<std::string>;

/// A set of values that a node of a document may have.
struct ValueTest {
    enum Kinds : std::uint8_t { Null = 1, False = 2, True = 4, Array = 8, Object = 16 };

    unsigned kinds = 0;
    std::vector<NumberInterval> numbers = {};
    std::vector<TextInterval> strings = {};

    static ValueTest anything() { return {Null | False | True | Array | Object, {{}}, {{}}}; }
    static ValueTest notNull() { return {False | True | Array | Object, {{}}, {{}}}; }
    static ValueTest truthy() { return {True | Array | Object, {{}}, {{}}}; }
    static ValueTest anyString() { return {0, {}, {{}}}; }

    [[nodiscard]] bool isEmpty() const { return kinds == 0 && numbers.empty() && strings.empty(); }
    [[nodiscard]] bool holdsFor(const Value& node) const;

    /// Adds all for which `== operand` may be true.
    void addEqual(const Value& operand);
    /// A bound that is a long integer gives way to a float beyond it, since a test outlives the
    /// digits.
    void addNumbers(NumberInterval interval);
    void addPrefix(std::string_view prefix);
    void add(const ValueTest& other);
    /// Keeps what is in both, or more if that would take long to work out.
    void narrow(const ValueTest& other);
};

/// Gives the text that an interval is the prefix range of, if it is one.
std::optional<std::string_view> prefixOf(const TextInterval& interval);

} // namespace simfil
