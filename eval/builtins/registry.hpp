#pragma once

#include "eval/expression/builtin.hpp"

#include <vector>

namespace simfil {

// Each family has a file of its own.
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

/// Gives the traits of the function that the node calls, or the defaults if none has that name.
Traits traitsOfCall(const syntax::Node& node);

/// Throws a syntax error if there is none of that name, or it takes another number of arguments.
const Builtin& resolveBuiltin(Notation notation, const syntax::Node& node);

} // namespace simfil
