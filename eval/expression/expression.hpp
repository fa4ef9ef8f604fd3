#pragma once

#include "eval/vm/program.hpp"

namespace simfil {

using ExpressionId = std::uint32_t;

/// The few forms that the whole language is expressed in. The current node is a variable here.
enum class Form : std::uint8_t {
    Constant,
    Variable,
    Parameter,
    /// Yields its operand's member whose name is the constant.
    Member,
    /// Calls the primitive for each combination of the operands' values.
    Call,
    Generate,
    Children,
    /// Operands: the subject, and if it is bounded the least and the greatest depth, both single.
    Descend,
    /// Yields the objects in its operand that may have the member named by the constant.
    Holders,
    /// Yields its operand without nulls.
    Present,
    /// Yields the second operand for each value of the first in the variable.
    Bind,
    /// Works as Bind does, without nulls on either side.
    Path,
    /// Yields the values of the first operand for which the second, a single value, is true.
    Filter,
    And,
    Or,
    If,
    Sequence,
    Any,
    Each,
    Count,
    First,
    /// Operands: values, how many to skip, how many to take.
    Select,
    /// Operands: values, first state, next state, result. The variable is the first of its
    /// FoldSlots.
    Fold,
    FoldWithNulls,
    Try,
    /// Its operand. If those values serve many calls, the primitive makes one value of an array of
    /// them instead, which the call searches faster. `hoistInvariants` decides.
    Preparable,
    /// Yields its operand, computed once in the scope whose index is the variable. With a second
    /// operand, it is computed once for each container that this gives.
    Lasting,
    /// Works as Lasting does, but is null until the work done meanwhile has paid for an attempt
    /// that succeeds.
    Speculative,
};

/// One node of a lowered query. It refers to its operands by their ids in the builder.
struct Expression {
    static constexpr Slot noVariable = std::numeric_limits<Slot>::max();

    Form form = Form::Constant;
    std::vector<ExpressionId> operands;
    /// The slot that it reads or binds, or the index of a parameter.
    Slot variable = noVariable;
    Value constant;
    Primitive primitive;
    syntax::Span span;

    /// It yields exactly one value, and leaves no fork.
    bool isSingle = true;
    bool isTraced = false;

    /// A bit per parameter that it reads.
    std::uint16_t parameters = 0;
    /// The lowest slot that it reads and does not bind. Outer scopes have lower slots.
    Slot outermostVariable = noVariable;

    [[nodiscard]] bool dependsOnDocument() const { return outermostVariable != noVariable; }
    /// Reading it again costs no more than keeping its value would.
    [[nodiscard]] bool isAtom() const {
        return isOneOf(form, Form::Constant, Form::Variable, Form::Parameter);
    }
    [[nodiscard]] bool means(Meaning meaning) const { return primitive.meaning == meaning; }
};

} // namespace simfil
