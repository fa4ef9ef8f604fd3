#pragma once

#include "eval/expression/builtin.hpp"

#include <vector>

namespace simfil {

// One family a file.
std::span<const Builtin> accessBuiltins();
std::span<const Builtin> arithmeticBuiltins();
std::span<const Builtin> comparisonBuiltins();
std::span<const Builtin> controlBuiltins();
std::span<const Builtin> encodingBuiltins();
std::span<const Builtin> foldBuiltins();
std::span<const Builtin> formatBuiltins();
std::span<const Builtin> mathBuiltins();
std::span<const Builtin> measureBuiltins();
std::span<const Builtin> mergeBuiltins();
std::span<const Builtin> orderingBuiltins();
std::span<const Builtin> patternBuiltins();
std::span<const Builtin> positionBuiltins();
std::span<const Builtin> spatialBuiltins();
std::span<const Builtin> stringBuiltins();
std::span<const Builtin> summaryBuiltins();
std::span<const Builtin> systemBuiltins();
std::span<const Builtin> timeBuiltins();
std::span<const Builtin> traceBuiltins();
std::span<const Builtin> typeBuiltins();

std::vector<const Builtin*> allBuiltins();

/// Of the function that the node calls; the defaults if it calls none that exists.
Traits traitsOfCall(const syntax::Node& node);

/// Throws a syntax error if there is none of that name, or it takes another number of arguments.
const Builtin& resolveBuiltin(Notation notation, const syntax::Node& node);

} // namespace simfil
