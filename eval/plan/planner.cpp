#include "eval/plan/planner.hpp"

#include "eval/compiler/compiler.hpp"
#include "eval/operations/containers.hpp"
#include "eval/plan/exactness.hpp"

namespace simfil {

namespace {

/// An operand with this many values is taken as unknown, since it may have no end.
constexpr std::int64_t tooManyValues = 200'000;

constexpr std::array<System, 1> noSystem{};

std::vector<ExpressionId> largestFixedIn(std::span<const Expression> expressions,
                                         ExpressionId root) {
    std::vector<ExpressionId> fixed;
    for (std::vector<ExpressionId> pending{root}; !pending.empty();) {
        const ExpressionId id = pending.back();
        const Expression& expression = expressions[id];
        pending.pop_back();
        if (expression.dependsOnDocument()) {
            pending.insert(pending.end(), expression.operands.begin(), expression.operands.end());
        } else if (expression.form != Form::Constant) {
            fixed.push_back(id);
        }
    }
    return fixed;
}

/// Gives an array with, for each expression, an array of its values, or null if they end in an
/// error.
ExpressionId valuesOfEach(ExpressionBuilder& builder, std::span<const ExpressionId> ids) {
    std::vector<ExpressionId> lists;
    for (const ExpressionId id : ids) {
        const ExpressionId some =
            builder.make(Form::Select, {id, builder.integer(0), builder.integer(tooManyValues)});
        lists.push_back(builder.make(
            Form::Try, {builder.collect(some, Form::FoldWithNulls), builder.constant({})}));
    }
    return builder.call({"list", makeArray}, std::move(lists));
}

} // namespace

Planner::Planner(Session& session, std::string_view query, CompileOptions options,
                 const Lower& lower)
    : program_(compileWith(session, query, options,
                           [&](ExpressionBuilder& builder, const syntax::Tree& tree) {
                               root_ = lower(builder, tree);
                               expressions_ = builder.all();
                               fixed_ = largestFixedIn(expressions_, root_);
                               return valuesOfEach(builder, fixed_);
                           })),
      machine_(session, *program_) {}

Condition Planner::plan(const Machine& bound, std::span<const System> systems) {
    try {
        for (std::size_t index = 0; index < program_->parameterCount; ++index)
            machine_.bind(index, bound.parameter(index).source());
        machine_.startWithoutDocument();
        Value lists;
        machine_.next(lists);
        Analysis::FixedValues known;
        for (std::size_t i = 0; i < fixed_.size(); ++i) {
            const Value& list = lists.items()[i];
            if (!list.isNull() && std::ssize(list.items()) < tooManyValues)
                known[fixed_[i]] = list.items();
        }
        Analysis analysis(machine_.context(), expressions_, known,
                          systems.empty() ? noSystem : systems);
        Condition condition = analysis.truthOf(root_);
        condition.isExact = hasExactCondition(analysis, expressions_, root_);
        return condition;
    } catch (const Error& error) {
        // The query itself may never come to what passed a limit here.
        if (error.fault() == Fault::Interrupt) throw;
        return Condition::always();
    }
}

std::optional<PathPattern> Planner::asPath() {
    const auto isStep = [](const Expression& it) {
        return it.form == Form::Variable || it.form == Form::Member || it.form == Form::Children ||
               it.form == Form::Descend || it.form == Form::Holders || it.form == Form::Present;
    };
    if (!std::ranges::all_of(expressions_, isStep)) return std::nullopt;
    const Analysis::FixedValues none;
    Source source = Analysis(machine_.context(), expressions_, none, noSystem).sourceOf(root_);
    if (!source.is(Source::Kind::Nodes)) return std::nullopt;
    return std::move(source.places[0].path);
}

} // namespace simfil
