#pragma once

#include "eval/expression/expression.hpp"
#include "parser/tree.hpp"

namespace simfil {

class CallSite;

enum class Notation : std::uint8_t { Function, Infix, Prefix, Postfix, Cast, Metadata };

struct Arity {
    static constexpr std::size_t many = std::numeric_limits<std::size_t>::max();

    std::size_t least = 0;
    std::size_t most = 0;
};

constexpr Arity takes(std::size_t least, std::size_t most) { return {least, most}; }
constexpr Arity takes(std::size_t count) { return {count, count}; }

/// What there is to know of a built-in beyond its name and how it is lowered.
struct Traits {
    Meaning meaning = Meaning::Opaque;
    bool yieldsGeometries = false;
    /// How many arguments after the first are evaluated on each value of the first.
    std::size_t perValueArguments = 0;
    /// Those that are bound there, between spaces.
    std::string_view variables = {};
    /// Added to the message about too few arguments.
    std::string_view advice = {};
};

/// A function or operator of the language. The one entry serves the compiler, completion,
/// `simfil_functions` and the check of the manual.
struct Builtin {
    std::string_view name;
    Notation notation;
    /// Checked for functions; the grammar settles it for the rest.
    Arity arity;
    ExpressionId (*lower)(CallSite&);
    std::string_view signature;
    std::string_view summary;
    std::string_view example;
    Traits traits = {};
};

} // namespace simfil
