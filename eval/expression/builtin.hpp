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
};

// One family a file.
std::span<const Builtin> accessBuiltins();
std::span<const Builtin> arithmeticBuiltins();
std::span<const Builtin> comparisonBuiltins();
std::span<const Builtin> controlBuiltins();
std::span<const Builtin> foldBuiltins();
std::span<const Builtin> formatBuiltins();
std::span<const Builtin> mathBuiltins();
std::span<const Builtin> measureBuiltins();
std::span<const Builtin> orderingBuiltins();
std::span<const Builtin> patternBuiltins();
std::span<const Builtin> positionBuiltins();
std::span<const Builtin> spatialBuiltins();
std::span<const Builtin> stringBuiltins();
std::span<const Builtin> timeBuiltins();
std::span<const Builtin> traceBuiltins();
std::span<const Builtin> typeBuiltins();

std::vector<const Builtin*> allBuiltins();

/// Throws a syntax error if there is none of that name, or it takes another number of arguments.
const Builtin& resolveBuiltin(Notation notation, const syntax::Node& node);

} // namespace simfil
