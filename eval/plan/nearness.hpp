#pragma once

#include "eval/plan/condition.hpp"
#include "eval/projection/search_boxes.hpp"
#include "eval/values/context.hpp"

namespace simfil {

/// The operand of a spatial test or a distance that is the same for every document.
struct FixedShapes {
    /// These are yet to be read as by `shape`.
    std::span<const Value> values;
    /// The compiler does not see through a variable, so it may transform the other operand.
    bool isInVariable = false;
};

/// What it takes for the document's geometry to come within reach of one of the shapes, where every
/// such geometry is in one of the systems.
Condition nearAny(Context& context, const FixedShapes& shapes, Reach reach,
                  std::span<const System> systems);

} // namespace simfil
