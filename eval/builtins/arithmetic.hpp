#pragma once

#include "eval/vm/primitive.hpp"

namespace simfil {

/// The operator `+`.
Value addValues(Context& context, Arguments operands);

} // namespace simfil
