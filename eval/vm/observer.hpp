#pragma once

#include "eval/vm/primitive.hpp"

#include <string>

namespace simfil {

/// A place in a query that reports what passes through it. Only programs compiled for
/// observation have any.
struct Probe {
    enum class Role : std::uint8_t {
        /// Reports the value in which the member `name` is sought.
        Member,
        /// Reports both operands of the operator `name`; for `in`, the right one first.
        Operator,
        /// Reports what the function `name` made of a value, and that value.
        Reading,
        /// Reports the one value that the function `name` got in place of many.
        LoneValue,
        /// Reports the events of the `trace` called `name`.
        Trace,
    };

    Role role = Role::Member;
    std::string name;
    /// The member's name, the operator or the function's name.
    syntax::Span token;
    /// The operands or the first arguments. A member has a left one only after a dot or as a
    /// subscript.
    syntax::Span left;
    syntax::Span right;
    /// How many values a trace keeps.
    std::size_t limit = 0;
    /// This tells whether a member is sought in every node, as after `**`.
    bool searchesEverywhere = false;
    /// What the observed operator means.
    Meaning meaning = Meaning::Opaque;
};

/// Receives what the probes of a running program report.
class Observer {
public:
    enum class Event : std::uint8_t { Values, Entered, Resumed, Finished };

    virtual ~Observer() = default;
    virtual void observe(Context& context, std::size_t probe, Event event, Arguments values) = 0;
};

} // namespace simfil
