#pragma once

#include "eval/expression/expression.hpp"
#include "parser/tree.hpp"

namespace simfil {

class CallSite;
struct Folding;

enum class Notation : std::uint8_t { Function, Infix, Prefix, Postfix, Cast, Metadata };

/// How many arguments a function takes.
struct Arity {
    static constexpr std::size_t many = std::numeric_limits<std::size_t>::max();

    std::size_t least = 0;
    std::size_t most = 0;
};

constexpr Arity takes(std::size_t least, std::size_t most) { return {least, most}; }
constexpr Arity takes(std::size_t count) { return {count, count}; }

/// What a function does with the several values of its first argument.
enum class Intake : std::uint8_t {
    /// It is called for each.
    OneByOne,
    /// It takes them all together.
    Gathers,
    /// It gathers them, and its own values are some of them.
    Picks,
    /// It gathers them, and none of them shows in its result.
    Consumes,
};

/// What there is to know of a built-in beyond its name and how it is lowered.
struct Traits {
    Meaning meaning = Meaning::Opaque;
    bool yieldsGeometries = false;
    /// The arguments from this one on are evaluated on each value of the first; zero for none.
    std::size_t firstPerValueArgument = 0;
    /// The last of those, where others follow it.
    std::size_t lastPerValueArgument = Arity::many;
    /// The variables that are bound there, between spaces.
    std::string_view variables = {};
    /// This is added to the message about too few arguments.
    std::string_view advice = {};
    Intake intake = Intake::OneByOne;
    /// This tells whether one call gives a sequence of values, as `split` does.
    bool yieldsSeveral = false;
    /// How it takes values one after the other, without holding them all; null if it cannot.
    const Folding* folding = nullptr;

    [[nodiscard]] bool evaluatesPerValue(std::size_t argument) const {
        return firstPerValueArgument > 0 && argument >= firstPerValueArgument &&
               argument <= lastPerValueArgument;
    }
};

/// A function or operator of the language. The one entry serves the compiler, completion,
/// `simfil_functions` and the check of the manual.
struct Builtin {
    std::string_view name;
    Notation notation;
    /// This is checked for functions; the grammar settles it for the rest.
    Arity arity;
    ExpressionId (*lower)(CallSite&);
    std::string_view signature;
    std::string_view summary;
    std::string_view example;
    Traits traits = {};
};

} // namespace simfil
