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
    /// Of text and arrays.
    Contains,

    /// A spatial test that holds only where its operands share a point.
    Meets,
    Disjoint,
    /// Whether the first operand of `contains` is to be read as a geometry.
    IsSpatial,
    /// Its operand as one geometry, or as the parts of that.
    Shape,
    Parts,
    Distance,
    DistanceInMetres,
    /// A geometry from its arguments, which may be numbers in pairs of x and y.
    FromCoordinates,

    /// Whether its operand is true.
    Truth,
    /// Of a container or a string, by the second operand.
    Subscript,
    /// Whether the first operand has that subscript.
    Has,
    /// The member of the first operand that the second names, or else the second.
    MemberOrName,
    /// Null unless its argument is a string.
    FromText,
    Size,
    /// The array that its operand collects, or an empty one for a lone null.
    Gathers,

    /// Whether all of its arguments' values are true.
    Every,
    /// Whether any, none or how many of them are.
    Quantifier,
    /// Its second argument is a pattern.
    Searches,

    /// A pattern from its argument's text.
    Pattern,
    /// The values of its argument, unchanged.
    Transparent,
    /// It binds its first argument, a variable, to the second for the third.
    Binds,
    /// The values of its argument in rising order, of which `Selects` may take the first few.
    Sorts,
    Selects,
    /// An object with `key` and `items` for each distinct key.
    Groups,
    /// A new object of its operands.
    Constructs,

    /// The container that holds its operand.
    Parent,
    /// Where its operand stands in that container.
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
