#pragma once

#include "eval/vm/program.hpp"

namespace simfil {

/// Gives the instruction's operands for people to read, such as `"speed", slot 0`.
std::string describeOperands(Context& context, const Program& program,
                             const Instruction& instruction);

} // namespace simfil
