#include "eval/compiler/node_choice.hpp"

#include "eval/builtins/access.hpp"
#include "eval/documents/location.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/missing_member.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

bool nextBySubscript(Context& context, Arguments arguments, std::uint64_t& position, Value& out) {
    const Value& object = arguments[0];
    if (!object.isStored() || !object.is(Kind::Object) || !arguments[1].is(Kind::String)) {
        out = position == 0 ? subscriptOf(context, arguments) : Value();
        return position++ == 0;
    }
    const Key key(arguments[1].text());
    Document& document = object.document();
    // The position is the node of the latest member, which is never the root.
    const NodeId node = position == 0 ? document.findMember(context, object.node(), key)
                                      : document.findNamesake(context, object.node(),
                                                              static_cast<NodeId>(position), key);
    if (node == noNode) return false;
    out = document.read(context, node);
    position = node;
    return true;
}

/// Does the same, but where a name leads to no member, it gives the one that is to be made.
bool nextPlaceBySubscript(Context& context, Arguments arguments, std::uint64_t& position,
                          Value& out) {
    constexpr std::uint64_t finished = UINT64_MAX;
    const Value& holder = arguments[0];
    const Value& name = arguments[1];
    const bool isMissing = MissingMember::in(holder).has_value();
    if (position == finished || (isMissing && !name.is(Kind::String))) return false;
    if (!isMissing) {
        if (!name.is(Kind::String) || !holder.isLocated())
            return nextBySubscript(context, arguments, position, out);
        if (!holder.is(Kind::Object)) {
            fail("the member {} cannot be set in {}, which is {} and no object",
                 inQuotes(excerpt(name.text())), excerpt(pathOf(context, holder).text(), 200),
                 describeValue(holder));
        }
        if (nextBySubscript(context, arguments, position, out)) return true;
        if (position != 0) return false;
    }
    out = MissingMember{holder, name}.asValue(context);
    position = finished;
    return true;
}

Value isNullValue(Context&, Arguments arguments) { return Value::ofBool(arguments[0].isNull()); }

Value depthAbove(Context&, Arguments arguments) {
    return Value::ofInt(std::max<std::int64_t>(arguments[0].integer(), 0) - 1);
}

/// Tells whether the values of that operand are on the way to the expression's own.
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

/// Tells whether it takes a member of its first operand by a name, which may be computed.
bool isStepByName(const ExpressionBuilder& builder, const Expression& step) {
    // After `**`, a name stands for the members that there are.
    if (step.form == Form::Member) return builder[step.operands[0]].form != Form::Holders;
    return step.means(Meaning::Subscript) && !builder[step.operands[1]].constant.isNumber();
}

/// Tells for each expression up to the query whether it is a trailing name, or leads to nothing
/// else.
std::vector<bool> findTrailingSteps(const ExpressionBuilder& builder, ExpressionId query) {
    // An expression that is nothing but names on a variable has that variable here.
    std::vector<Slot> startOf(query + 1, Expression::noVariable);
    for (ExpressionId id = 0; id <= query; ++id) {
        const Expression& step = builder[id];
        const auto sharesStart = [&](ExpressionId it) {
            return startOf[it] == startOf[step.operands[0]];
        };
        if (step.form == Form::Variable) startOf[id] = step.variable;
        if (step.form == Form::Bind) startOf[id] = startOf[step.operands[1]];
        if (isStepByName(builder, step) || step.form == Form::Present ||
            step.form == Form::Preparable ||
            (step.form == Form::Sequence && std::ranges::all_of(step.operands, sharesStart)))
            startOf[id] = startOf[step.operands[0]];
    }
    std::vector<bool> isTrailing(query + 1);
    isTrailing[query] = true;
    for (ExpressionId id = query + 1; id-- > 0;) {
        const Expression& step = builder[id];
        const auto passesOn = [&](std::size_t operand) {
            switch (step.form) {
            case Form::Member:
            case Form::Call: return operand == 0 && isStepByName(builder, step);
            case Form::Path: return operand == 1 || startOf[step.operands[1]] == step.variable;
            case Form::Present:
            case Form::Sequence:
            case Form::Try: return true;
            default: return operand > 0 && leadsOn(step, operand);
            }
        };
        for (std::size_t i = 0; isTrailing[id] && i < step.operands.size(); ++i) {
            if (passesOn(i)) isTrailing[step.operands[i]] = true;
        }
    }
    return isTrailing;
}

/// Its operands are those of the choice already.
ExpressionId chooseWith(ExpressionBuilder& builder, const Expression& step, bool makesMembers) {
    const std::vector<ExpressionId>& operands = step.operands;
    const Primitive subscript{"each by subscript", nullptr, Cost::Cheap,
                              makesMembers ? nextPlaceBySubscript : nextBySubscript};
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
        if (makesMembers) return builder.make(Form::Bind, operands, step.variable);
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
    const std::vector<bool> isTrailing = builder.options().purpose == Purpose::Places
                                             ? findTrailingSteps(builder, query)
                                             : std::vector<bool>(query + 1);
    std::vector<ExpressionId> chosen(query + 1);
    for (ExpressionId id = 0; id <= query; ++id) {
        chosen[id] = id;
        if (!isOnWay[id]) continue;
        Expression step = builder[id];
        const bool makesMembers =
            isTrailing[id] && !step.operands.empty() &&
            (step.form == Form::Path ? isTrailing[step.operands[0]] : isStepByName(builder, step));
        bool isStep = false;
        for (std::size_t i = 0; i < step.operands.size(); ++i) {
            if (!leadsOn(step, i)) continue;
            step.operands[i] = chosen[step.operands[i]];
            isStep = true;
        }
        builder.setSpan(step.span);
        if (isStep) chosen[id] = chooseWith(builder, step, makesMembers);
    }
    return chosen[query];
}

} // namespace simfil
