// What the language's own punctuation calls.
#pragma once

#include "eval/vm/primitive.hpp"

namespace simfil {

/// Prepares a lone value as the subject of the next two.
Value prepareForPositions(Context& context, Arguments arguments);

/// `a[i]`
Value subscriptOf(Context& context, Arguments arguments);
/// `a[start:stop:step]`
bool sliceOf(Context& context, Arguments arguments, std::uint64_t& position, Value& out);
/// `{key: value}`
Value objectOf(Context& context, Arguments entries);
/// `== WORD`, given the current node and the word.
Value memberOrName(Context& context, Arguments arguments);

} // namespace simfil
