#include "eval/compiler/assembler.hpp"

namespace simfil {
namespace {

template <typename T>
std::uint32_t appendTo(std::vector<T>& table, const T& entry) {
    table.push_back(entry);
    return static_cast<std::uint32_t>(table.size() - 1);
}

} // namespace

Assembler::Label Assembler::newLabel() { return appendTo(addresses_, Program::none); }
std::uint32_t Assembler::constantIndex(const Value& value) {
    return appendTo(program_.constants, value);
}
std::uint32_t Assembler::key(const Value& name) {
    return appendTo(program_.keys, Key(name.text()));
}
std::uint32_t Assembler::primitive(const Primitive& primitive) {
    return appendTo(program_.primitives, primitive);
}

Assembler& Assembler::op(Opcode opcode, std::uint32_t a, std::uint32_t b) {
    recipe_.push_back({Instruction{opcode, a, b}, scope_});
    return *this;
}

Assembler& Assembler::constant(const Value& value) {
    return op(Opcode::Constant, constantIndex(value));
}

Assembler& Assembler::place(Label label) {
    recipe_.push_back({label, scope_});
    return *this;
}

Assembler& Assembler::value(ExpressionId id, Nulls nulls) {
    recipe_.push_back({Request{id, nulls}, scope_});
    return *this;
}

Assembler& Assembler::guarded(ExpressionId id, Nulls nulls, Slot guard, Label fallback) {
    value(id, nulls);
    recipe_.back().scope.handler = appendTo(program_.handlers, {guard, fallback, scope_.lasting});
    return *this;
}

void Assembler::lasting(Opcode recall, const Expression& lasting) {
    const std::uint32_t index = appendTo(program_.scopeOfLasting, lasting.variable);
    const Label end = newLabel();
    if (lasting.operands.size() > 1) value(lasting.operands[1]).op(Opcode::Choose, 0, index);
    op(recall, end, index).value(lasting.operands[0]);
    // A failed attempt is no error of the query, so no `try` around it may see one.
    if (recall == Opcode::Speculate) recipe_.back().scope.handler = Program::none;
    recipe_.back().scope.lasting = index;
    op(Opcode::Remember, 0, index).place(end);
}

void Assembler::commit() {
    pending_.insert(pending_.end(), recipe_.rbegin(), recipe_.rend());
    recipe_.clear();
}

std::optional<Assembler::Request> Assembler::nextExpression() {
    while (!pending_.empty()) {
        const Item item = pending_.back();
        pending_.pop_back();
        scope_ = item.scope;
        if (const auto* request = std::get_if<Request>(&item.content)) return *request;
        if (const auto* label = std::get_if<Label>(&item.content)) {
            addresses_[*label] = static_cast<std::uint32_t>(program_.code.size());
        } else {
            program_.code.push_back(std::get<Instruction>(item.content));
            program_.origins.push_back({scope_.span, scope_.handler});
        }
    }
    return std::nullopt;
}

void Assembler::finish() {
    for (Program::Handler& handler : program_.handlers) {
        handler.address = addresses_[handler.address];
    }
    // This goes from the end, so that a jump to a jump can go straight to where that one leads.
    for (std::size_t address = program_.code.size(); address-- > 0;) {
        auto& [opcode, operand, other] = program_.code[address];
        if (infoOf(opcode).a != OperandKind::Address) continue;
        operand = addresses_[operand];
        const Instruction& target = program_.code[operand];
        const bool decidesAlike =
            target.opcode == opcode && (opcode == Opcode::And || opcode == Opcode::Or);
        if (target.opcode == Opcode::Jump || decidesAlike) operand = target.a;
    }
}

} // namespace simfil
