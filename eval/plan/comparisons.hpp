// What it takes for a test to be true, given what is known of its operands.

#pragma once

#include "eval/plan/source.hpp"
#include "eval/vm/meaning.hpp"

namespace simfil {

/// Gives the test with its operands swapped, for an order or an equality.
Meaning mirrored(Meaning meaning);

/// `origin` marks the wildcards that the test itself brings.
Condition comparing(Context& context, Meaning meaning, const Source& left, const Source& right,
                    std::uint32_t origin);

} // namespace simfil
