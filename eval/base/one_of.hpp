#pragma once

namespace simfil {

/// The compiler turns neighbouring enumerators into one comparison, so no code need lean on their
/// order.
template <typename Subject, typename... Choices>
constexpr bool isOneOf(Subject value, Choices... choices) {
    return ((value == choices) || ...);
}

} // namespace simfil
