// Checks that name the function and the value that it could not take.
#pragma once

#include "eval/operations/text.hpp"

namespace simfil {

[[noreturn]] inline void failArgument(std::string_view user, std::string_view wanted,
                                      const Value& found) {
    fail("{} needs {}, but got {}", user, wanted, describeValue(found));
}

/// Also counts the steps of one pass over the string.
inline std::string_view stringFor(Context& context, std::string_view user, const Value& value) {
    if (!value.is(Kind::String)) failArgument(user, "a string", value);
    context.budget.spend(value.text().size() / 4);
    return value.text();
}

inline std::int64_t intFor(std::string_view user, const Value& value) {
    const auto whole = value.whole();
    if (!whole) failArgument(user, "an int", value);
    return *whole;
}

inline double numberFor(std::string_view user, const Value& value) {
    if (!value.isNumber()) failArgument(user, "a number", value);
    return value.real();
}

} // namespace simfil
