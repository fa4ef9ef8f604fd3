// Whatever follows an expression of several values runs once for each: it stands one loop deeper.
// An expression is invariant if it stands deeper than all that it reads was bound.

#include "eval/compiler/invariants.hpp"

namespace simfil {

namespace {

/// The innermost thing that an expression depends on.
struct Anchor {
    /// There is none where it reads only parameters.
    std::optional<Slot> variable;
    std::uint16_t parameters = 0;
    /// The loops around it. The rows of a statement are the first.
    std::size_t loops = 0;
};

/// A variable that an expression reads and does not bind.
struct Read {
    Slot slot = 0;
    /// If it looks only at an ancestor of the variable's node, how far up the nearest one is.
    std::size_t levelsUp = 0;

    auto operator<=>(const Read&) const = default;
};

/// What an expression reads from outside itself.
struct Reads {
    /// They go from the outermost to the innermost.
    std::vector<Read> variables;
    /// This tells whether the expression is nothing but its one variable, or that ancestor of it.
    bool isAncestor = false;
    bool hasLoop = false;
};

/// Does the work of `hoistInvariants`.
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
            sharedSlot_ = next.sharedSlot;
            visit(next.id, next.loops);
        }
        return std::move(variableScopes_);
    }

private:
    /// An expression that is yet to be visited, and what lies around it.
    struct Visit {
        ExpressionId id = 0;
        std::size_t loops = 0;
        /// How often the code around it has been doubled.
        std::size_t copies = 0;
        /// The variable for whose ancestor the code around it is kept already.
        Slot sharedSlot = Expression::noVariable;
    };

    static constexpr std::size_t mostCopies = 3;

    static bool isFold(Form form) { return form == Form::Fold || form == Form::FoldWithNulls; }
    static bool binds(Form form) {
        return form == Form::Bind || form == Form::Path || form == Form::Filter;
    }

    /// Operands are made before what uses them, so one pass in order knows them all.
    const Reads& readsOf(ExpressionId id) {
        while (reads_.size() <= id)
            reads_.push_back(findReads(builder_[static_cast<ExpressionId>(reads_.size())]));
        return reads_[id];
    }

    Reads findReads(const Expression& expression) {
        const std::vector<ExpressionId>& operands = expression.operands;
        if (expression.form == Form::Variable) return {{{expression.variable, 0}}, true, false};
        if (expression.means(Meaning::Parent) && reads_[operands[0]].isAncestor) {
            parent_ = expression.primitive;
            const Read own = reads_[operands[0]].variables[0];
            return {{{own.slot, own.levelsUp + 1}}, true, false};
        }
        Reads reads{{}, false, !expression.isSingle};
        if (hasObserver(expression.primitive.cost)) reads.variables.push_back({rootSlot, 0});
        const Slot firstBound = binds(expression.form) || isFold(expression.form)
                                    ? expression.variable
                                    : Expression::noVariable;
        for (const ExpressionId operand : operands) {
            std::ranges::copy_if(reads_[operand].variables, std::back_inserter(reads.variables),
                                 [&](const Read& read) { return read.slot < firstBound; });
            reads.hasLoop = reads.hasLoop || reads_[operand].hasLoop;
        }
        // In `@parent.@parent`, the second step goes on from where the first ended.
        if (expression.form == Form::Path && reads_[operands[0]].isAncestor &&
            reads_[operands[1]].isAncestor && !reads.variables.empty() &&
            reads_[operands[1]].variables[0].slot == expression.variable) {
            reads.variables[0].levelsUp += reads_[operands[1]].variables[0].levelsUp;
            reads.isAncestor = true;
        }
        std::ranges::sort(reads.variables);
        reads.variables.erase(std::ranges::unique(reads.variables, {}, &Read::slot).begin(),
                              reads.variables.end());
        return reads;
    }

    Anchor anchorOf(ExpressionId id) {
        return anchorOf(readsOf(id).variables, builder_[id].parameters);
    }

    Anchor anchorOf(std::span<const Read> variables, std::uint16_t parameters) {
        Anchor innermost{{}, parameters, 0};
        for (const Read& read : variables) {
            const Anchor& anchor = anchors_[read.slot];
            innermost = {std::max(innermost.variable, anchor.variable),
                         static_cast<std::uint16_t>(innermost.parameters | anchor.parameters),
                         std::max(innermost.loops, anchor.loops)};
        }
        return innermost;
    }

    /// Siblings share the value of an expression such as `avg(@parent.*)`, so it is computed once
    /// for each ancestor. Gives false if the expression is none of that kind.
    bool keepForAncestor(ExpressionId id, std::size_t loops) {
        Reads reads = readsOf(id);
        if (!reads.hasLoop || reads.variables.empty() || !builder_[id].isSingle ||
            builder_[id].isTraced)
            return false;
        const Read innermost = reads.variables.back();
        if (innermost.levelsUp == 0 || innermost.slot == sharedSlot_) return false;
        // Containers are known by their nodes, which mean something else in the next document.
        reads.variables.back() = {rootSlot, 0};
        const Anchor others = anchorOf(reads.variables, builder_[id].parameters);
        if (loops <= others.loops) return false;
        const ExpressionId original = builder_.copy(id);
        ExpressionId ancestor = builder_.variable(innermost.slot);
        for (std::size_t level = 0; level < innermost.levelsUp; ++level)
            ancestor = builder_.call(parent_, {ancestor});
        builder_.replace(id, builder_.make(Form::Lasting, {original, ancestor}, scopeOf(others)));
        sharedSlot_ = innermost.slot;
        visitOperands(original, loops);
        return true;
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

    /// Tells whether it passes over values to find its own, so that a list of them is a gain.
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
        if (expression.isAtom()) return;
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
        } else if (!keepForAncestor(id, loops)) {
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
            pending_.push_back({operands[i], loops + (repeats ? 1 : 0), copies_, sharedSlot_});
            followsFork = followsFork || forks(operands[i]);
        }
    }

    ExpressionBuilder& builder_;
    std::vector<Visit> pending_;
    std::size_t copies_ = 0;
    Slot sharedSlot_ = Expression::noVariable;
    std::vector<Reads> reads_;
    Primitive parent_;
    std::map<Slot, Anchor> anchors_;
    ScopesOfVariables variableScopes_;
    std::map<std::uint16_t, std::uint32_t> parameterScopes_;
};

} // namespace

ScopesOfVariables hoistInvariants(ExpressionBuilder& builder, ExpressionId root) {
    return builder.options().optimizes ? Hoister(builder).run(root) : ScopesOfVariables();
}

} // namespace simfil
