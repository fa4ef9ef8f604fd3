#pragma once

#include "eval/values/context.hpp"
#include "eval/vm/meaning.hpp"

namespace simfil {

using Arguments = std::span<const Value>;
using ScalarFunction = Value (*)(Context&, Arguments);
/// Called until it returns false. `position` starts at zero and is all that it can remember;
/// what it allocates for one value is gone when it is asked for the next.
using Generator = bool (*)(Context&, Arguments, std::uint64_t& position, Value& out);

/// How the compiler may treat a call whose arguments do not depend on the document.
enum class Cost : std::uint8_t {
    /// The call is folded into a constant.
    Cheap,
    /// The call is evaluated on first use, and again when a parameter changes.
    Costly,
    /// The call is evaluated on each document, because an observer gathers evidence.
    Observed,
    /// The call is evaluated every time, because an observer counts the calls.
    Traced,
};

constexpr bool hasObserver(Cost cost) { return isOneOf(cost, Cost::Observed, Cost::Traced); }

/// A native function that the VM calls.
struct Primitive {
    std::string_view name;
    ScalarFunction function = nullptr;
    Cost cost = Cost::Cheap;
    Generator generator = nullptr;
    /// A generator that never comes up empty needs no code for that case.
    bool alwaysYields = false;

    /// This tells whether each result is a geometry or null.
    bool yieldsGeometries = false;
    Meaning meaning = Meaning::Opaque;
};

} // namespace simfil
