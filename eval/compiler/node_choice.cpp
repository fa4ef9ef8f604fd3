#include "eval/compiler/node_choice.hpp"

#include "eval/builtins/access.hpp"
#include "eval/operations/containers.hpp"

#include <bit>

namespace simfil {
namespace {

bool nextBySubscript(Context& context, Arguments arguments, std::uint64_t& position, Value& out) {
    const Value& object = arguments[0];
    if (!object.isStored() || !object.is(Kind::Object) || !arguments[1].is(Kind::String)) {
        out = position == 0 ? subscriptOf(context, arguments) : Value();
        return position++ == 0;
    }
    const Key key(arguments[1].text());
    auto rest = position == 0 ? childrenOf(object) : std::bit_cast<Cursor>(position);
    const NodeId node = object.document().findMemberAmong(context, rest, key);
    if (node == noNode) return false;
    out = object.document().read(context, node);
    position = std::bit_cast<std::uint64_t>(rest);
    return true;
}

Value isNullValue(Context&, Arguments arguments) { return Value::ofBool(arguments[0].isNull()); }

Value depthAbove(Context&, Arguments arguments) {
    return Value::ofInt(std::max<std::int64_t>(arguments[0].integer(), 0) - 1);
}

/// Whether the values of that operand are on the way to the expression's own.
bool leadsOn(const Expression& expression, std::size_t operand) {
    switch (expression.form) {
    case Form::Member:
    case Form::Holders:
    case Form::Children:
    case Form::Descend:
    case Form::Present:
    case Form::Filter: return operand == 0;
    case Form::Call: return operand == 0 && expression.means(Meaning::Subscript);
    case Form::And:
    case Form::Bind:
    case Form::If: return operand > 0;
    case Form::Or:
    case Form::Path:
    case Form::Sequence:
    case Form::Try: return true;
    default: return false;
    }
}

ExpressionId withNullDescendants(ExpressionBuilder& builder, std::vector<ExpressionId> operands) {
    return builder.withEach(operands[0], [&](ExpressionId start) {
        operands[0] = start;
        const ExpressionId present = builder.make(Form::Descend, operands);
        for (ExpressionId& depth : std::span(operands).subspan(1))
            depth = builder.call({"depth above", depthAbove}, {depth});
        std::vector<ExpressionId> nodes{
            builder.make(Form::Children, {builder.make(Form::Descend, operands)})};
        if (operands.size() == 1) nodes.push_back(start);
        const ExpressionId children = builder.sequence(std::move(nodes));
        const Slot child = builder.newSlots();
        const ExpressionId isNull =
            builder.call({"is null", isNullValue}, {builder.variable(child)});
        return builder.sequence({present, builder.filter(children, child, isNull)});
    });
}

/// Its operands are those of the choice already.
ExpressionId chooseWith(ExpressionBuilder& builder, const Expression& step) {
    const std::vector<ExpressionId>& operands = step.operands;
    const Primitive subscript{"each by subscript", nullptr, Cost::Cheap, nextBySubscript};
    switch (step.form) {
    case Form::Member:
        return builder.call(subscript, {operands[0], builder.constant(step.constant)});
    case Form::Or:
        return builder.make(Form::Or, {builder.make(Form::Present, {operands[0]}), operands[1]});
    case Form::Holders: return builder.holders(operands[0], step.constant);
    case Form::Descend: return withNullDescendants(builder, operands);
    case Form::Present: return operands[0];
    case Form::Call: return builder.call(subscript, operands);
    case Form::Path: {
        const ExpressionId isNull =
            builder.call({"is null", isNullValue}, {builder.variable(step.variable)});
        return builder.make(
            Form::Bind, {operands[0], builder.condition(isNull, builder.constant({}), operands[1])},
            step.variable);
    }
    default: return builder.make(step.form, operands, step.variable);
    }
}

} // namespace

// Operands are made before what uses them, so two passes need no recursion.
ExpressionId asChoiceOfNodes(ExpressionBuilder& builder, ExpressionId query) {
    std::vector<bool> isOnWay(query + 1);
    isOnWay[query] = true;
    for (ExpressionId id = query + 1; id-- > 0;) {
        for (std::size_t i = 0; isOnWay[id] && i < builder[id].operands.size(); ++i) {
            if (leadsOn(builder[id], i)) isOnWay[builder[id].operands[i]] = true;
        }
    }
    std::vector<ExpressionId> chosen(query + 1);
    for (ExpressionId id = 0; id <= query; ++id) {
        chosen[id] = id;
        if (!isOnWay[id]) continue;
        Expression step = builder[id];
        bool isStep = false;
        for (std::size_t i = 0; i < step.operands.size(); ++i) {
            if (!leadsOn(step, i)) continue;
            step.operands[i] = chosen[step.operands[i]];
            isStep = true;
        }
        builder.setSpan(step.span);
        if (isStep) chosen[id] = chooseWith(builder, step);
    }
    return chosen[query];
}

} // namespace simfil
