// Whatever follows an expression of several values runs once for each: it stands one loop deeper.
// An expression is invariant if it stands deeper than all that it reads was bound.

#include "eval/compiler/invariants.hpp"

namespace simfil {

namespace {

/// The innermost thing that an expression depends on.
struct Anchor {
    /// None where it reads only parameters.
    std::optional<Slot> variable;
    std::uint16_t parameters = 0;
    /// The loops around it. The rows of a statement are the first.
    std::size_t loops = 0;
};

class Hoister {
public:
    explicit Hoister(ExpressionBuilder& builder) : builder_(builder) {
        anchors_[rootSlot] = {rootSlot, 0, 1};
    }

    ScopesOfVariables run(ExpressionId root) {
        for (pending_ = {{root, 1, 0}}; !pending_.empty();) {
            const Visit next = pending_.back();
            pending_.pop_back();
            builder_.checkInterruptNowAndThen();
            builder_.setSpan(builder_[next.id].span);
            copies_ = next.copies;
            visit(next.id, next.loops);
        }
        return std::move(variableScopes_);
    }

private:
    struct Visit {
        ExpressionId id = 0;
        std::size_t loops = 0;
        /// How often the code around it has been doubled.
        std::size_t copies = 0;
    };

    static constexpr std::size_t mostCopies = 3;

    static bool isFold(Form form) { return form == Form::Fold || form == Form::FoldWithNulls; }
    static bool binds(Form form) {
        return form == Form::Bind || form == Form::Path || form == Form::Filter;
    }

    /// Operands are made before what uses them, so one pass in order knows them all.
    const std::vector<Slot>& freeVariablesOf(ExpressionId id) {
        while (free_.size() <= id) {
            const Expression& expression = builder_[static_cast<ExpressionId>(free_.size())];
            std::vector<Slot> slots;
            if (expression.form == Form::Variable) slots.push_back(expression.variable);
            if (expression.primitive.cost >= Cost::Observed) slots.push_back(rootSlot);
            const Slot firstBound = binds(expression.form) || isFold(expression.form)
                                        ? expression.variable
                                        : Expression::noVariable;
            for (const ExpressionId operand : expression.operands) {
                std::ranges::copy_if(free_[operand], std::back_inserter(slots),
                                     [&](Slot slot) { return slot < firstBound; });
            }
            std::ranges::sort(slots);
            slots.erase(std::ranges::unique(slots).begin(), slots.end());
            free_.push_back(std::move(slots));
        }
        return free_[id];
    }

    Anchor anchorOf(ExpressionId id) {
        Anchor innermost{{}, builder_[id].parameters, 0};
        for (const Slot slot : freeVariablesOf(id)) {
            const Anchor& anchor = anchors_[slot];
            innermost = {std::max(innermost.variable, anchor.variable),
                         static_cast<std::uint16_t>(innermost.parameters | anchor.parameters),
                         std::max(innermost.loops, anchor.loops)};
        }
        return innermost;
    }

    std::uint32_t scopeOf(const Anchor& anchor) {
        using enum Program::LastingScope::Span;
        Program& program = builder_.program();
        const auto next = static_cast<std::uint32_t>(program.scopes.size());
        const std::uint32_t scope =
            anchor.variable ? variableScopes_.try_emplace(*anchor.variable, next).first->second
                            : parameterScopes_.try_emplace(anchor.parameters, next).first->second;
        if (scope != next) return scope;
        if (anchor.variable == rootSlot) program.documentScope = scope;
        program.scopes.push_back(
            !anchor.variable
                ? Program::LastingScope{Parameters, anchor.parameters}
                : Program::LastingScope{anchor.variable == rootSlot ? Document : Binding, 0});
        return scope;
    }

    /// Whether it passes over values to find its own, so that a list of them is a gain.
    [[nodiscard]] bool isSearch(const Expression& expression) const {
        const Expression* step = &expression;
        while (step->form == Form::Present) step = &builder_[step->operands[0]];
        return step->form == Form::Member || step->form == Form::Filter ||
               step->form == Form::Path || step->form == Form::Select;
    }

    /// Gathering computes all values, also those that the query would never ask for, so the plain
    /// code stays, and runs until a gathering has succeeded.
    ExpressionId speculate(ExpressionId gathering, const Anchor& anchor) {
        ++copies_;
        pending_.push_back({gathering, anchor.loops, copies_});
        return builder_.make(Form::Speculative, {gathering}, scopeOf(anchor));
    }

    ExpressionId listOfCopy(ExpressionId values) {
        return builder_.collect(builder_.deepCopy(values), Form::FoldWithNulls);
    }

    void visit(ExpressionId id, std::size_t loops) {
        const Expression expression = builder_[id];
        if (expression.form <= Form::Parameter) return;
        const Anchor anchor = anchorOf(id);
        const bool isInvariant = loops > anchor.loops && !expression.isTraced;
        const bool mayGather = isInvariant && copies_ < mostCopies;

        if (expression.form == Form::Preparable) {
            const ExpressionId plain = expression.operands[0];
            if (mayGather) {
                const ExpressionId prepared =
                    speculate(builder_.call(expression.primitive, {listOfCopy(plain)}), anchor);
                builder_.replace(id, builder_.make(Form::Or, {prepared, plain}));
            }
            // Its values are gathered already.
            pending_.push_back({plain, loops, mayGather ? mostCopies : copies_});
        } else if (isInvariant && expression.isSingle) {
            const ExpressionId original = builder_.copy(id);
            builder_.replace(id, builder_.make(Form::Lasting, {original}, scopeOf(anchor)));
            visitOperands(original, anchor.loops);
        } else if (mayGather && isSearch(expression)) {
            const ExpressionId list = speculate(listOfCopy(id), anchor);
            const ExpressionId plain = builder_.copy(id);
            builder_.replace(id, builder_.withEach(list, [&](ExpressionId known) {
                return builder_.condition(known, builder_.make(Form::Children, {known}), plain);
            }));
            visitOperands(plain, loops);
        } else {
            visitOperands(id, loops);
        }
    }

    void visitOperands(ExpressionId id, std::size_t loops) {
        const Expression expression = builder_[id];
        const std::vector<ExpressionId>& operands = expression.operands;
        const auto forks = [&](ExpressionId operand) { return !builder_[operand].isSingle; };
        if (binds(expression.form)) {
            // A variable of one value changes only when that value does.
            const bool isAlias = !forks(operands[0]) && !builder_[operands[0]].isTraced;
            anchors_[expression.variable] =
                isAlias ? anchorOf(operands[0])
                        : Anchor{expression.variable, 0, loops + (forks(operands[0]) ? 1 : 0)};
        } else if (isFold(expression.form)) {
            for (const FoldSlot slot : {FoldState, FoldIndex, FoldValue}) {
                anchors_[expression.variable + slot] = {expression.variable + FoldValue, 0,
                                                        loops + 1};
            }
        }
        const bool runsInTurn = expression.form == Form::Sequence || expression.form == Form::If ||
                                expression.form == Form::Try;

        bool followsFork = false;
        for (std::size_t i = 0; i < operands.size(); ++i) {
            const bool repeats = isFold(expression.form) ? i == 2 : followsFork && !runsInTurn;
            pending_.push_back({operands[i], loops + (repeats ? 1 : 0), copies_});
            followsFork = followsFork || forks(operands[i]);
        }
    }

    ExpressionBuilder& builder_;
    std::vector<Visit> pending_;
    std::size_t copies_ = 0;
    std::vector<std::vector<Slot>> free_;
    std::map<Slot, Anchor> anchors_;
    ScopesOfVariables variableScopes_;
    std::map<std::uint16_t, std::uint32_t> parameterScopes_;
};

} // namespace

ScopesOfVariables hoistInvariants(ExpressionBuilder& builder, ExpressionId root) {
    return builder.options().optimizes ? Hoister(builder).run(root) : ScopesOfVariables();
}

} // namespace simfil
