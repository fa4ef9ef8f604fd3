#pragma once

namespace simfil {

/// The compiler turns neighbouring choices into one comparison, so no code need lean on their
/// order.
template <typename Enum, typename... Choices>
constexpr bool isOneOf(Enum value, Choices... choices) {
    return ((value == choices) || ...);
}

} // namespace simfil
