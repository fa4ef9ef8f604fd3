#pragma once

#include "eval/values/context.hpp"

#include <functional>
#include <string>

namespace simfil {

/// Gives the value that takes a node's place. It has to last only until the next call.
using Replacement = std::function<Value(const Value& node)>;

/// The text of the context's document with the nodes replaced, or removed if there is no
/// replacement. Every other byte stays. Of nested nodes the outer one counts, and with a member go
/// all others of its name. The root can only be replaced.
std::string editedText(Context& context, std::vector<NodeId> nodes, const Replacement& replacement);

} // namespace simfil
