#include "eval/expression/expression_builder.hpp"

#include "eval/operations/containers.hpp"
#include "parser/syntax_error.hpp"

namespace simfil {
namespace {

/// Past these, work is left to the run, where the limits apply.
constexpr std::size_t largestFoldedText = 1024;
constexpr std::size_t mostFoldedBytes = std::size_t{1} << 20;

Value reportValues(Context& context, Arguments arguments) {
    context.observer->observe(context, static_cast<std::size_t>(arguments.back().integer()),
                              Observer::Event::Values, arguments.first(arguments.size() - 1));
    return arguments[0];
}

Value appendAll(Context& context, Arguments arguments) {
    Value array = arguments[0];
    for (const Value& item : arguments.subspan(1)) array = appendItem(context, array, item);
    return array;
}

} // namespace

void ExpressionBuilder::checkInterruptNowAndThen() {
    constexpr std::size_t callsBetweenChecks = 4096;
    if (++interruptCalls_ % callsBetweenChecks == 0) {
        program_.folding.context.session.checkInterrupt();
    }
}

Slot ExpressionBuilder::newSlots(std::size_t count) {
    program_.slotCount += static_cast<Slot>(count);
    return program_.slotCount - static_cast<Slot>(count);
}

bool ExpressionBuilder::yieldsOneValue(const Expression& expression) const {
    using enum Form;
    const auto isSingle = [&](Id id) { return (*this)[id].isSingle; };
    switch (expression.form) {
    case Any:
    case Each:
    case Count:
    case First: return true;
    case Generate:
    case Children:
    case Descend:
    case Holders:
    case Sequence:
    case Select: return false;
    case Fold:
    case FoldWithNulls: return isSingle(expression.operands.back());
    case Member:
    case Path:
    case Filter:
        if (!options_.optimizes) return false;
        [[fallthrough]];
    default: return std::ranges::all_of(expression.operands, isSingle);
    }
}

ExpressionId ExpressionBuilder::add(Expression expression) {
    checkInterruptNowAndThen();
    expression.span = span_;
    expression.isSingle = yieldsOneValue(expression);
    const Primitive& primitive = expression.primitive;
    expression.isTraced = primitive.cost == Cost::Traced;

    if (hasObserver(primitive.cost)) expression.outermostVariable = rootSlot;
    for (const Id id : expression.operands) {
        const Expression& operand = (*this)[id];
        expression.isTraced = expression.isTraced || operand.isTraced;

        expression.parameters |= operand.parameters;
        if (operand.outermostVariable < expression.variable) {
            expression.outermostVariable =
                std::min(expression.outermostVariable, operand.outermostVariable);
        }
    }
    expressions_.push_back(std::move(expression));
    return static_cast<Id>(expressions_.size() - 1);
}

ExpressionId ExpressionBuilder::make(Form form, std::vector<Id> operands, Slot variable) {
    if (options_.optimizes && (form == Form::And || form == Form::Or) &&
        (*this)[operands[0]].form == Form::Constant) {
        return operands[(*this)[operands[0]].constant.isTrue() == (form == Form::Or) ? 0 : 1];
    }
    Expression expression;
    expression.form = form;
    expression.operands = std::move(operands);
    expression.variable = variable;
    return add(std::move(expression));
}

ExpressionId ExpressionBuilder::constant(const Value& value) {
    const Id id = make(Form::Constant, {});
    expressions_[id].constant = value;
    return id;
}

ExpressionId ExpressionBuilder::numeral(std::string_view text) {
    const Value number = Value::ofNumeral(text);
    return constant(number.isLongInteger()
                        ? Value::ofLongInteger(program_.texts.emplace_back(number.text()))
                        : number);
}

ExpressionId ExpressionBuilder::text(std::string_view text, Kind kind) {
    const std::string& kept = program_.texts.emplace_back(text);
    return constant(kind == Kind::Bytes ? Value::ofBytes(kept) : Value::ofString(kept));
}

ExpressionId ExpressionBuilder::pattern(std::string_view source) {
    try {
        program_.folding.context.session.checkInterrupt();
        return constant(Value::ofRegex(program_.patterns.emplace_back(source)));
    } catch (const Error& error) {
        if (error.fault() != Fault::Evaluation) throw;
        throw syntax::SyntaxError(error.what(), span_);
    }
}

ExpressionId ExpressionBuilder::variable(Slot slot) {
    const Id id = make(Form::Variable, {}, slot);
    expressions_[id].outermostVariable = slot;
    return id;
}

ExpressionId ExpressionBuilder::parameter(std::size_t index) {
    if (index >= program_.parameterCount) {
        program_.parameterCount = index + 1;
        program_.highestParameter = span_;
    }
    const Id id = make(Form::Parameter, {}, static_cast<Slot>(index));
    expressions_[id].parameters = static_cast<std::uint16_t>(1U << index);
    program_.usedParameters |= expressions_[id].parameters;
    return id;
}

ExpressionId ExpressionBuilder::member(Id subject, std::string_view name) {
    const Value key = Value::ofString(program_.texts.emplace_back(name));
    if (const Expression& walk = (*this)[subject];
        options_.optimizes && walk.form == Form::Descend && walk.operands.size() == 1) {
        subject = holders(walk.operands[0], key);
    }
    const Id id = make(Form::Member, {subject});
    expressions_[id].constant = key;
    return id;
}

ExpressionId ExpressionBuilder::holders(Id subject, const Value& key) {
    const Id id = make(Form::Holders, {subject});
    expressions_[id].constant = key;
    return id;
}

ExpressionId ExpressionBuilder::descendants(Id subject) { return make(Form::Descend, {subject}); }

std::optional<Value> ExpressionBuilder::fold(const Primitive& primitive,
                                             const std::vector<Id>& arguments) {
    Context& context = program_.folding.context;
    if (!options_.optimizes || primitive.function == nullptr || primitive.cost != Cost::Cheap ||
        context.arena.mark() > mostFoldedBytes) {
        return std::nullopt;
    }
    std::vector<Value> values;
    for (const Id id : arguments) {
        const Value& value = (*this)[id].constant;
        const bool isLong = (value.is(Kind::String) || value.is(Kind::Bytes)) &&
                            value.text().size() > largestFoldedText;
        if ((*this)[id].form != Form::Constant || isLong || value.isContainer()) {
            return std::nullopt;
        }
        values.push_back(value);
    }
    try {
        return primitive.function(context, values);
    } catch (const Error& error) {
        // The call may never be reached, or stand in a `try`.
        if (error.fault() == Fault::Interrupt) throw;
        return std::nullopt;
    }
}

ExpressionId ExpressionBuilder::call(const Primitive& primitive, std::vector<Id> arguments) {
    if (const std::optional<Value> folded = fold(primitive, arguments)) return constant(*folded);
    Expression expression;
    expression.form = primitive.generator != nullptr ? Form::Generate : Form::Call;
    expression.operands = std::move(arguments);
    expression.primitive = primitive;
    return add(std::move(expression));
}

ExpressionId ExpressionBuilder::preparable(const Primitive& primitive, Id values) {
    if (!options_.optimizes) return values;
    const Id id = make(Form::Preparable, {values});
    expressions_[id].primitive = primitive;
    return id;
}

ExpressionId ExpressionBuilder::collect(Id values, Form form) {
    const Slot fold = newSlots(FoldSlotCount);
    return collectItems(values, form, fold, {variable(fold + FoldValue)});
}

ExpressionId ExpressionBuilder::collectItems(Id values, Form form, Slot fold,
                                             std::vector<Id> items) {
    items.insert(items.begin(), variable(fold + FoldState));
    return make(form,
                {values, constant(Value::ofArray({})),
                 call({"append", appendAll}, std::move(items)), variable(fold + FoldState)},
                fold);
}

ExpressionId ExpressionBuilder::copy(Id id) {
    Expression same = (*this)[id];
    expressions_.push_back(std::move(same));
    return static_cast<Id>(expressions_.size() - 1);
}

ExpressionId ExpressionBuilder::deepCopy(Id id) {
    std::vector<Id> originals{id};
    for (std::size_t i = 0; i < originals.size(); ++i) {
        const std::vector<Id>& operands = (*this)[originals[i]].operands;
        originals.insert(originals.end(), operands.begin(), operands.end());
    }
    // Operands come before what uses them.
    std::ranges::sort(originals);
    originals.erase(std::ranges::unique(originals).begin(), originals.end());
    const auto first = static_cast<Id>(expressions_.size());
    const auto copyOf = [&](Id original) {
        return first +
               static_cast<Id>(std::ranges::lower_bound(originals, original) - originals.begin());
    };
    for (const Id original : originals) {
        checkInterruptNowAndThen();
        for (Id& operand : expressions_[copy(original)].operands) operand = copyOf(operand);
    }
    return copyOf(id);
}

ExpressionId ExpressionBuilder::sequence(std::vector<Id> items) {
    if (items.empty()) return constant({});
    return items.size() == 1 ? items[0] : make(Form::Sequence, std::move(items));
}

ExpressionId ExpressionBuilder::last(Id values) {
    if ((*this)[values].isSingle) return values;
    const Slot fold = newSlots(FoldSlotCount);
    return make(Form::FoldWithNulls,
                {values, constant({}), variable(fold + FoldValue), variable(fold + FoldState)},
                fold);
}

ExpressionId ExpressionBuilder::condition(Id test, Id whenTrue, Id otherwise) {
    if (options_.optimizes && (*this)[test].form == Form::Constant) {
        return (*this)[test].constant.isTrue() ? whenTrue : otherwise;
    }
    return make(Form::If, {(*this)[test].isSingle ? test : any(test), whenTrue, otherwise});
}

ExpressionId ExpressionBuilder::filter(Id values, Slot slot, Id test) {
    return make(Form::Filter, {values, (*this)[test].isSingle ? test : any(test)}, slot);
}

ExpressionId ExpressionBuilder::probe(Probe probe) {
    program_.probes.push_back(std::move(probe));
    return constant(Value::ofCount(program_.probes.size() - 1));
}

ExpressionId ExpressionBuilder::observe(Probe probe, std::vector<Id> values) {
    values.push_back(this->probe(std::move(probe)));
    return call({"observe", reportValues, Cost::Observed}, std::move(values));
}

} // namespace simfil
