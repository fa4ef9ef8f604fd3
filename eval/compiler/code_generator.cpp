#include "eval/compiler/code_generator.hpp"

#include "eval/compiler/assembler.hpp"
#include "eval/compiler/invariants.hpp"

namespace simfil {
namespace {

/// Turns each expression into a recipe of instructions, labels and further expressions.
///
/// Code for a single value leaves it on the stack. Code for several runs what follows it once for
/// each, and starts with nothing on the stack that this could pop.
class CodeGenerator {
public:
    explicit CodeGenerator(ExpressionBuilder& expressions)
        : expressions_(expressions), program_(expressions.program()), out_(program_) {}

    void run(ExpressionId root) {
        scopes_ = hoistInvariants(expressions_, root);
        program_.navigatesRoot = false;
        out_.value(root, Nulls::Optional).op(Opcode::Yield).commit();
        while (const auto next = out_.nextExpression()) {
            const Expression& expression = expressions_[next->id];
            expressions_.checkInterruptNowAndThen();
            out_.setSpan(expression.span);
            if (expression.isSingle || next->nulls == Nulls::Optional ||
                !mayYieldNothing(expression)) {
                expand(expression, next->nulls);
            } else {
                expandOrNull(expression);
            }
            out_.commit();
        }
        out_.finish();
    }

private:
    using enum Opcode;
    using Label = Assembler::Label;

    Assembler& bind(Slot variable) {
        const auto scope = scopes_.find(variable);
        return scope == scopes_.end() ? out_.op(Store, variable)
                                      : out_.op(Rebind, variable, scope->second);
    }

    static bool dropsNulls(Form form) {
        return form == Form::Member || form == Form::Present || form == Form::Path;
    }

    static bool mayYieldNothing(const Expression& expression) {
        const Form form = expression.form;
        if (form == Form::Generate) return !expression.primitive.alwaysYields;
        return dropsNulls(form) || form == Form::Children || form == Form::Descend ||
               form == Form::Holders || form == Form::Filter || form == Form::Select;
    }

    void expandOrNull(const Expression& expression) {
        const Label end = out_.newLabel();
        const Slot produced = expressions_.newSlots();
        out_.op(OrNull, end, produced);
        expand(expression, Nulls::Exact);
        if (dropsNulls(expression.form)) out_.op(SkipNull);
        out_.op(Produced, produced).place(end);
    }

    void expand(const Expression& expression, Nulls nulls) {
        const std::vector<ExpressionId>& operands = expression.operands;
        switch (expression.form) {
        case Form::Constant: out_.constant(expression.constant); break;
        case Form::Variable: out_.op(Load, read(expression)); break;
        case Form::Parameter: out_.op(Parameter, expression.variable); break;
        case Form::Member: member(expression); break;
        case Form::Call: call(expression); break;
        case Form::Generate: generate(expression); break;
        case Form::Children: out_.value(operands[0], Nulls::Optional).op(Children); break;
        case Form::Descend: descend(operands); break;
        case Form::Holders:
            out_.value(operands[0], Nulls::Optional)
                .op(FindHolders, out_.key(expression.constant), expressions_.newSlots(2));
            break;
        case Form::Present: out_.value(operands[0], Nulls::Optional); break;
        case Form::Preparable: out_.value(operands[0], nulls); break;
        case Form::Lasting: out_.lasting(Recall, expression); break;
        case Form::Speculative: out_.lasting(Speculate, expression); break;
        case Form::Bind:
            out_.value(operands[0]);
            bind(expression.variable).value(operands[1], nulls);
            break;
        case Form::Path: path(expression); break;
        case Form::Filter: filter(expression); break;
        case Form::And:
        case Form::Or: logical(expression, nulls); break;
        case Form::If: condition(operands, nulls); break;
        case Form::Sequence: sequence(operands, nulls); break;
        case Form::Any: decide(operands[0], true); break;
        case Form::Each: decide(operands[0], false); break;
        case Form::Count: count(operands[0]); break;
        case Form::First: first(operands[0]); break;
        case Form::Select: select(operands); break;
        case Form::Fold:
        case Form::FoldWithNulls: fold(expression, nulls); break;
        case Form::Try: attempt(expression, nulls); break;
        }
    }

    Slot read(const Expression& variable) {
        if (variable.variable == rootSlot) program_.navigatesRoot = true;
        return variable.variable;
    }

    void member(const Expression& expression) {
        const Expression* subject = &expressions_[expression.operands[0]];
        const std::uint32_t key = out_.key(expression.constant);
        if (subject->form == Form::Present) subject = &expressions_[subject->operands[0]];
        if (subject->form == Form::Variable) {
            out_.op(LoadMember, key, read(*subject));
        } else if (subject->form == Form::Children && expressions_.options().optimizes) {
            out_.value(subject->operands[0], Nulls::Optional).op(MemberOfEach, key);
        } else {
            out_.value(expression.operands[0], Nulls::Optional).op(Member, key);
        }
    }

    void call(const Expression& expression) {
        const std::vector<ExpressionId>& arguments = expression.operands;
        if (arguments.size() == 2 && expressions_.options().optimizes &&
            expressions_[arguments[1]].form == Form::Constant) {
            out_.value(arguments[0])
                .op(CallWith, out_.primitive(expression.primitive),
                    out_.constantIndex(expressions_[arguments[1]].constant));
            return;
        }
        // Arguments before the last one that forks wait in slots.
        std::size_t waiting = arguments.size();
        while (waiting > 0 && expressions_[arguments[waiting - 1]].isSingle) --waiting;
        if (waiting == 1) waiting = 0;
        const Slot first = storeArguments(std::span(arguments).first(waiting));
        for (std::size_t i = 0; i < arguments.size(); ++i) {
            const Expression& argument = expressions_[arguments[i]];
            if (i < waiting) {
                out_.op(Load, first + static_cast<Slot>(i));
            } else if (expression.means(Meaning::Shape) && argument.form == Form::Variable) {
                out_.op(Load, argument.variable);
            } else {
                out_.value(arguments[i]);
            }
        }
        out_.op(Call, out_.primitive(expression.primitive),
                static_cast<std::uint32_t>(arguments.size()));
    }

    Slot storeArguments(std::span<const ExpressionId> arguments) {
        const Slot first = expressions_.newSlots(arguments.size());
        Slot slot = first;
        for (const ExpressionId argument : arguments) out_.value(argument).op(Store, slot++);
        return first;
    }

    void generate(const Expression& expression) {
        const Slot count = expressions_.newSlots();
        storeArguments(expression.operands);
        out_.constant(Value::ofCount(expression.operands.size()))
            .op(Store, count)
            .op(Generate, out_.primitive(expression.primitive), count);
    }

    void descend(std::span<const ExpressionId> operands) {
        Slot depths = 0;
        if (operands.size() > 1) {
            depths = storeArguments(operands.subspan(1));
        } else {
            depths = expressions_.newSlots(2);
            out_.constant(Value::ofInt(0))
                .op(Store, depths)
                .constant(Value::ofInt(INT64_MAX))
                .op(Store, depths + 1);
        }
        out_.value(operands[0], Nulls::Optional).op(Descend, depths);
    }

    void path(const Expression& expression) {
        const Label end = out_.newLabel();
        out_.value(expression.operands[0], Nulls::Optional);
        if (expression.isSingle) {
            out_.op(JumpIfNull, end);
        } else {
            out_.op(SkipNull);
        }
        bind(expression.variable).value(expression.operands[1], Nulls::Optional).place(end);
    }

    void filter(const Expression& expression) {
        // The values are exact even where nulls are optional: the test may fail on one, or be
        // watched.
        out_.value(expression.operands[0]);
        bind(expression.variable).value(expression.operands[1]);
        if (!expression.isSingle) {
            out_.op(Require).op(Load, expression.variable);
            return;
        }
        const Label otherwise = out_.newLabel();
        const Label end = out_.newLabel();
        out_.op(JumpUnless, otherwise)
            .op(Load, expression.variable)
            .op(Jump, end)
            .place(otherwise)
            .constant({})
            .place(end);
    }

    void logical(const Expression& expression, Nulls nulls) {
        const bool isAnd = expression.form == Form::And;
        const Label end = out_.newLabel();
        out_.value(expression.operands[0], isAnd ? nulls : Nulls::Exact)
            .op(isAnd ? And : Or, end)
            .value(expression.operands[1], nulls)
            .place(end);
    }

    void condition(std::span<const ExpressionId> operands, Nulls nulls) {
        const Label otherwise = out_.newLabel();
        const Label end = out_.newLabel();
        out_.value(operands[0]).op(JumpUnless, otherwise).value(operands[1], nulls).op(Jump, end);
        out_.place(otherwise).value(operands[2], nulls).place(end);
    }

    void sequence(std::span<const ExpressionId> items, Nulls nulls) {
        const Label end = out_.newLabel();
        for (const ExpressionId item : items.first(items.size() - 1)) {
            const Label next = out_.newLabel();
            out_.op(Fork, next).value(item, nulls).op(Jump, end).place(next);
        }
        out_.value(items.back(), nulls).place(end);
    }

    /// Stops at the first value whose truth is `deciding`.
    void decide(ExpressionId values, bool deciding) {
        if (expressions_[values].isSingle) {
            out_.value(values).op(Truth);
            return;
        }
        const Slot mark = expressions_.newSlots();
        const Label undecided = out_.newLabel();
        const Label end = out_.newLabel();
        out_.op(Mark, mark)
            .op(Fork, undecided)
            .value(values, deciding ? Nulls::Optional : Nulls::Exact)
            .op(deciding ? Require : Forbid);
        out_.op(Cut, mark)
            .constant(Value::ofBool(deciding))
            .op(Jump, end)
            .place(undecided)
            .constant(Value::ofBool(!deciding))
            .place(end);
    }

    void count(ExpressionId values) {
        const Slot total = expressions_.newSlots();
        const Label end = out_.newLabel();
        out_.constant(Value::ofInt(0))
            .op(Store, total)
            .op(Fork, end)
            .value(values, Nulls::Optional)
            .op(Tally, total)
            .place(end)
            .op(Load, total);
    }

    void first(ExpressionId values) {
        const Slot mark = expressions_.newSlots();
        out_.op(Mark, mark).value(values).op(Cut, mark);
    }

    void select(std::span<const ExpressionId> operands) {
        const Slot window = storeArguments(operands.subspan(1));
        out_.op(Mark, expressions_.newSlots()).value(operands[0]).op(Window, window);
    }

    void fold(const Expression& expression, Nulls nulls) {
        const std::vector<ExpressionId>& operands = expression.operands;
        const Slot fold = expression.variable;
        const Label end = out_.newLabel();
        out_.value(operands[1]).op(BeginFold, fold).op(Fork, end);
        if (expression.form == Form::Fold) {
            out_.value(operands[0], Nulls::Optional).op(SkipNull);
        } else {
            out_.value(operands[0]);
        }
        bind(fold + FoldValue)
            .value(operands[2])
            .op(Accumulate, fold)
            .place(end)
            .op(EndFold, fold)
            .value(operands[3], nulls);
    }

    void attempt(const Expression& expression, Nulls nulls) {
        const Slot guard = expressions_.newSlots();
        const Label fallback = out_.newLabel();
        const Label end = out_.newLabel();
        out_.op(Guard, guard).guarded(expression.operands[0], nulls, guard, fallback);
        if (expressions_[expression.operands[0]].isSingle) out_.op(Cut, guard);
        out_.op(Jump, end).place(fallback).value(expression.operands[1], nulls).place(end);
    }

    ExpressionBuilder& expressions_;
    Program& program_;
    Assembler out_;
    ScopesOfVariables scopes_;
};

} // namespace

void generateCode(ExpressionBuilder& expressions, ExpressionId root) {
    CodeGenerator(expressions).run(root);
}

} // namespace simfil
