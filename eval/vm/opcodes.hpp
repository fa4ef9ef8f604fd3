#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace simfil {

/// What an instruction's operand refers to.
enum class OperandKind : std::uint8_t {
    None,
    Number,
    Constant,
    Parameter,
    Slot,
    Key,
    Primitive,
    Address,
    Lasting
};

// Name, the kinds of operands a and b, and what it does.
// An instruction that makes a fork is entered again each time the VM backtracks to that fork.
// clang-format off
#define SIMFIL_OPCODES(X) \
    X(Constant,     Constant,  None,     "push the constant") \
    X(Parameter,    Parameter, None,     "push the parameter") \
    X(Load,         Slot,      None,     "push the slot's value") \
    X(Store,        Slot,      None,     "pop into the slot") \
    X(Rebind,       Slot,      Number,   "pop into the slot, and forget that scope's lasting values") \
    X(Member,       Key,       None,     "replace the top by its member") \
    X(LoadMember,   Key,       Slot,     "push the member of the slot's value") \
    X(Call,         Primitive, Number,   "replace that many arguments by the result") \
    X(CallWith,     Primitive, Constant, "replace the top by the result for it and the constant") \
    X(Truth,        None,      None,     "replace the top by whether it is true") \
    X(Jump,         Address,   None,     "jump") \
    X(JumpUnless,   Address,   None,     "pop, and jump unless it is true") \
    X(JumpIfNull,   Address,   None,     "jump if the top is null") \
    X(And,          Address,   None,     "jump unless the top is true, else pop") \
    X(Or,           Address,   None,     "jump if the top is true, else pop") \
    X(SkipNull,     None,      None,     "backtrack if the top is null") \
    X(Require,      None,      None,     "pop, and backtrack unless it is true") \
    X(Forbid,       None,      None,     "pop, and backtrack if it is true") \
    X(Fork,         Address,   None,     "go on; on backtracking, jump") \
    X(Mark,         Slot,      None,     "note how many forks there are") \
    X(Cut,          Slot,      None,     "drop the forks made since the mark") \
    X(Guard,        Slot,      None,     "mark and fork, so that an error can unwind to here") \
    X(OrNull,       Address,   Slot,     "go on; if no value comes, push null and jump") \
    X(Produced,     Slot,      None,     "note that a value came") \
    X(Children,     None,      None,     "pop, and push each child") \
    X(MemberOfEach, Key,       None,     "pop, and push that member of each child") \
    X(Descend,      Slot,      None,     "pop, and push each node between the depths in two slots") \
    X(FindHolders,  Key,       Slot,     "pop, and push each object in it that may have the member") \
    X(Generate,     Primitive, Slot,     "push each result for the arguments counted and held in slots") \
    X(Window,       Slot,      None,     "skip and take as many values as two slots say, then cut") \
    X(Tally,        Slot,      None,     "pop, count it if it is true, and backtrack") \
    X(BeginFold,    Slot,      None,     "pop the first state of a fold") \
    X(Accumulate,   Slot,      None,     "pop the next state, and backtrack") \
    X(EndFold,      Slot,      None,     "let the fold's memory go with its result") \
    X(Choose,       None,      Lasting,  "pop a container, and take up the lasting value kept for it") \
    X(Recall,       Address,   Lasting,  "if the lasting value is known, push it and jump") \
    X(Speculate,    Address,   Lasting,  "the same, but push null and jump unless an attempt is due") \
    X(Remember,     None,      Lasting,  "keep the top as the lasting value") \
    X(Yield,        None,      None,     "pop a result, and backtrack when asked for more")
// clang-format on

enum class Opcode : std::uint8_t {
#define SIMFIL_OPCODE_NAME(name, a, b, summary) name,
    SIMFIL_OPCODES(SIMFIL_OPCODE_NAME)
#undef SIMFIL_OPCODE_NAME
};

/// One row of the table above, for listing a program.
struct OpcodeInfo {
    std::string_view name;
    OperandKind a;
    OperandKind b;
    std::string_view summary;
};

inline constexpr std::array opcodeTable{
#define SIMFIL_OPCODE_INFO(name, a, b, summary)                                                    \
    OpcodeInfo{#name, OperandKind::a, OperandKind::b, summary},
    SIMFIL_OPCODES(SIMFIL_OPCODE_INFO)
#undef SIMFIL_OPCODE_INFO
};

constexpr const OpcodeInfo& infoOf(Opcode opcode) {
    return opcodeTable[static_cast<std::size_t>(opcode)];
}

/// An opcode with its operands, whose kinds `infoOf` tells.
struct Instruction {
    Opcode opcode = Opcode::Yield;
    std::uint32_t a = 0;
    std::uint32_t b = 0;
};

} // namespace simfil
