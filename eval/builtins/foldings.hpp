// How each built-in that can do so folds.
#pragma once

#include "eval/expression/fold.hpp"

namespace simfil {

// These compute one value.
extern const Folding sumFolding;
extern const Folding averageFolding;
extern const Folding countFolding;
extern const Folding anyFolding;
extern const Folding noneFolding;
extern const Folding eachFolding;
/// This serves `#`, which counts null and false too.
extern const Folding sizeFolding;
extern const Folding quantileFolding;

// These keep some of their values.
extern const Folding firstFolding;
extern const Folding lastFolding;
/// This keeps all values as they come, for a use that cannot fold them.
extern const Folding listFolding;
extern const Folding minFolding;
extern const Folding maxFolding;
extern const Folding sortFolding;
extern const Folding topFolding;
extern const Folding distinctFolding;
extern const Folding tallyFolding;
/// It has no state of its own: whoever runs the folds keeps those over each group's items.
extern const Folding groupFolding;

} // namespace simfil
