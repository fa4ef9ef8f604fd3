#pragma once

#include <array>
#include <string_view>

namespace simfil {

/// An operator that stands between two operands.
struct BinaryOperator {
    std::string_view spelling;
    /// Higher binds tighter. All associate to the left.
    int precedence;
};

// clang-format off
inline constexpr auto binaryOperators = std::to_array<BinaryOperator>({
    {"and", 1}, {"or", 1},
    {"==", 2}, {"!=", 2}, {"=~", 2}, {"!~", 2},
    {"<", 3}, {"<=", 3}, {">", 3}, {">=", 3},
    {"in", 3}, {"not in", 3}, {"startswith", 3}, {"endswith", 3}, {"contains", 3}, {"within", 3},
    {"intersects", 3}, {"disjoint", 3}, {"touches", 3}, {"crosses", 3}, {"overlaps", 3},
    {"<<", 4}, {">>", 4}, {"&", 4}, {"|", 4}, {"^", 4},
    {"+", 5}, {"-", 5},
    {"*", 6}, {"/", 6}, {"%", 6},
});
// clang-format on

inline constexpr int castPrecedence = 7;
inline constexpr int prefixPrecedence = 8;
inline constexpr int postfixPrecedence = 9;

/// Gives zero for anything that is no binary operator.
constexpr int precedenceOf(std::string_view spelling) {
    for (const BinaryOperator& op : binaryOperators) {
        if (op.spelling == spelling) return op.precedence;
    }
    return 0;
}

/// Words that are no member name unless they follow a dot.
inline constexpr auto keywords =
    std::to_array<std::string_view>({"true", "false", "null", "not", "typeof", "and", "or", "as"});

} // namespace simfil
