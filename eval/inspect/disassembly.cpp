#include "eval/inspect/disassembly.hpp"

#include "eval/operations/json_writer.hpp"
#include "eval/operations/text.hpp"
#include "text/utf8.hpp"

namespace simfil {
namespace {

std::string describeOperand(Context& context, const Program& program, OperandKind kind,
                            std::uint32_t operand) {
    switch (kind) {
    case OperandKind::None: return "";
    case OperandKind::Number: return std::to_string(operand);
    case OperandKind::Parameter: return fmt::format("${}", operand + 1);
    case OperandKind::Slot: return fmt::format("slot {}", operand);
    case OperandKind::Key: return inQuotes(program.keys[operand].text);
    case OperandKind::Primitive: return std::string(program.primitives[operand].name);
    case OperandKind::Address: return fmt::format("to {}", operand);
    case OperandKind::Lasting: return fmt::format("lasting {}", operand);
    case OperandKind::Constant: break;
    }
    const Value& constant = program.constants[operand];
    if (constant.is(Kind::Prepared)) return "how to fold";
    std::string text = constant.is(Kind::Bytes) || constant.isBeyondJson()
                           ? fmt::format("{} ", kindName(constant))
                           : "";
    appendJson(context, text, constant);
    constexpr std::size_t shownCharacters = 200;
    return excerpt(text, shownCharacters);
}

} // namespace

std::string describeOperands(Context& context, const Program& program,
                             const Instruction& instruction) {
    const OpcodeInfo& info = infoOf(instruction.opcode);
    const std::string a = describeOperand(context, program, info.a, instruction.a);
    const std::string b = describeOperand(context, program, info.b, instruction.b);
    return a.empty() || b.empty() ? a + b : a + ", " + b;
}

} // namespace simfil
