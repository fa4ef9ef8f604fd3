#pragma once

#include "eval/expression/expression.hpp"

namespace simfil {

enum class Nulls : std::uint8_t {
    /// Every value counts, and where there would be none there is one null.
    Exact,
    /// Whoever takes the values ignores nulls, so the code may leave them out or in.
    Optional,
};

/// Takes recipes that mix instructions with expressions yet to be expanded, and writes them out
/// in order. Its own work list stands in for recursion, so no expression is too deep.
class Assembler {
public:
    using Label = std::uint32_t;

    /// An expression whose code is yet to be written.
    struct Request {
        ExpressionId id = 0;
        Nulls nulls = Nulls::Exact;
    };

    explicit Assembler(Program& program) : program_(program) {}

    void setSpan(syntax::Span span) { scope_.span = span; }
    Label newLabel();
    std::uint32_t constantIndex(const Value& value);
    std::uint32_t key(const Value& name);
    std::uint32_t primitive(const Primitive& primitive);

    // These add to the current recipe. An Address operand is a label.
    Assembler& op(Opcode opcode, std::uint32_t a = 0, std::uint32_t b = 0);
    Assembler& constant(const Value& value);
    Assembler& place(Label label);
    Assembler& value(ExpressionId id, Nulls nulls = Nulls::Exact);
    /// An error in the expression unwinds to the guard and goes on at `fallback`.
    Assembler& guarded(ExpressionId id, Nulls nulls, Slot guard, Label fallback);
    /// Adds the code for Form::Lasting or Form::Speculative.
    void lasting(Opcode recall, const Expression& lasting);

    /// Puts the recipe before all other pending work.
    void commit();
    /// Writes instructions up to the next expression, whose recipe is then wanted.
    std::optional<Request> nextExpression();

    /// Turns labels into addresses.
    void finish();

private:
    /// Where an instruction comes from, and the `try` and the lasting value that it stands in.
    struct Scope {
        syntax::Span span;
        std::uint32_t handler = Program::none;
        std::uint32_t lasting = Program::none;
    };
    /// One piece of a recipe.
    struct Item {
        std::variant<Instruction, Label, Request> content;
        Scope scope;
    };

    Program& program_;
    Scope scope_;
    std::vector<Item> recipe_;
    /// The next item is the last.
    std::vector<Item> pending_;
    std::vector<std::uint32_t> addresses_;
};

} // namespace simfil
