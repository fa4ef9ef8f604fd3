#pragma once

#include "eval/base/one_of.hpp"

#include <cstdint>

namespace simfil {

/// What planning, diagnosis and completion may rely on in a built-in. Its table entry declares it,
/// so that nothing has to know it by name.
enum class Meaning : std::uint8_t {
    Opaque,
    And,
    Or,
    /// `|`, which people take for a pipe.
    BitOr,

    Equal,
    Unequal,
    Matches,
    Mismatches,
    In,
    NotIn,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    StartsWith,
    EndsWith,
    /// This is `contains` for text and arrays, not for geometries.
    Contains,

    /// A spatial test that holds only where its operands share a point.
    Meets,
    Disjoint,
    /// It tells whether the first operand of `contains` is to be read as a geometry.
    IsSpatial,
    /// It gives its operand as one geometry, or as the parts of that.
    Shape,
    Parts,
    Distance,
    DistanceInMetres,
    /// It gives a geometry from its arguments, which may be numbers in pairs of x and y.
    FromCoordinates,

    /// It tells whether its operand is true.
    Truth,
    /// It takes the part of a container or a string that the second operand names.
    Subscript,
    /// It tells whether the first operand has that subscript.
    Has,
    /// It gives the member of the first operand that the second names, or else the second.
    MemberOrName,
    /// It gives null unless its argument is a string.
    FromText,
    Size,
    /// It gives the array that its operand collects, or an empty one for a lone null.
    Gathers,

    /// It tells whether all of its arguments' values are true.
    Every,
    /// It tells whether any, none or how many of them are.
    Quantifier,
    /// Its second argument is a pattern.
    Searches,

    /// It gives a pattern from its argument's text.
    Pattern,
    /// It gives the values of its argument, unchanged.
    Transparent,
    /// It binds its first argument, a variable, to the second for the third.
    Binds,
    /// It gives the values of its argument in rising order, of which `Selects` may take the first
    /// few.
    Sorts,
    Selects,
    /// It gives an object with `key` and `items` for each distinct key.
    Groups,
    /// It gives a new object of its operands.
    Constructs,

    /// It gives the container that holds its operand.
    Parent,
    /// It tells where its operand stands in that container.
    PlaceInParent,
    /// It tells of the whole way from the root to its operand.
    WayFromRoot,
    Ancestors,
    /// It tells where the record that holds its operand was read.
    Origin,
};

constexpr bool isEquality(Meaning meaning) {
    using enum Meaning;
    return isOneOf(meaning, Equal, Unequal, Matches, Mismatches, In, NotIn);
}
constexpr bool isMembership(Meaning meaning) {
    return meaning == Meaning::In || meaning == Meaning::NotIn;
}
constexpr bool isOrder(Meaning meaning) {
    using enum Meaning;
    return isOneOf(meaning, Less, LessOrEqual, Greater, GreaterOrEqual);
}
constexpr bool isTextTest(Meaning meaning) {
    return isOneOf(meaning, Meaning::StartsWith, Meaning::EndsWith, Meaning::Contains);
}
constexpr bool isSpatialTest(Meaning meaning) {
    return meaning == Meaning::Meets || meaning == Meaning::Disjoint;
}
constexpr bool takesPattern(Meaning meaning) {
    return meaning == Meaning::Matches || meaning == Meaning::Mismatches;
}

} // namespace simfil
