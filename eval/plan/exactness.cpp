#include "eval/plan/exactness.hpp"

#include "eval/operations/containers.hpp"

namespace simfil {

namespace {

/// Within these bounds the analysis gives up on nothing.
constexpr std::size_t mostExactExpressions = 120;
constexpr std::size_t mostExactValues = 250;

/// Walks a query after the analysis has, whose variables are therefore bound.
class ExactnessProof {
public:
    ExactnessProof(Analysis& analysis, std::span<const Expression> expressions)
        : analysis_(analysis), expressions_(expressions) {}

    /// What the paths of a test must start from.
    struct Scope {
        Slot variable = rootSlot;
        /// The variable may be any of several nodes, so two tests on it need the same one.
        bool isWildcard = false;
        /// The variable is itself the result, and is sure to be true only if it has children.
        bool needsStep = false;
    };

    bool holdsForTruth(ExpressionId id, const Scope& scope) {
        if (++visited_ > mostExactExpressions) return false;
        const Expression& expression = expressions_[id];
        const std::vector<ExpressionId>& operands = expression.operands;
        switch (expression.form) {
        case Form::And:
        case Form::Or:
            return holdsForTruth(operands[0], scope) && holdsForTruth(operands[1], scope) &&
                   (expression.form == Form::Or || !scope.isWildcard ||
                    analysis_.truthOf(id).kind == Condition::Kind::Node);
        case Form::Any:
        case Form::Present: return holdsForTruth(operands[0], scope);
        case Form::Bind:
        case Form::Path:
        case Form::Filter: {
            std::optional<Scope> inner = scopeAt(operands[0], scope);
            if (!inner) return false;
            inner->variable = expression.variable;
            inner->needsStep = inner->needsStep || expression.form == Form::Filter;
            return holdsForTruth(operands[1], *inner);
        }
        case Form::Call: return holdsForCall(expression, scope);
        default: return isTestedPath(id, scope);
        }
    }

private:
    /// It gives nothing unless the expression is names, `*` and `**` from the scope's variable.
    std::optional<Scope> scopeAt(ExpressionId id, const Scope& scope) {
        if (++visited_ > mostExactExpressions) return std::nullopt;
        const Expression& step = expressions_[id];
        if (step.form == Form::Variable)
            return step.variable == scope.variable ? std::optional(scope) : std::nullopt;
        const bool descends = step.form == Form::Descend || step.form == Form::Holders;
        const bool movesDown = step.form == Form::Member || step.form == Form::Children;
        if ((!descends && !movesDown && step.form != Form::Present) || step.operands.size() != 1)
            return std::nullopt;
        std::optional<Scope> reached = scopeAt(step.operands[0], scope);
        if (!reached) return std::nullopt;
        reached->isWildcard = reached->isWildcard || descends || step.form == Form::Children;
        reached->needsStep = reached->needsStep && !movesDown;
        return reached;
    }

    bool isTestedPath(ExpressionId id, const Scope& scope) {
        const std::optional<Scope> reached = scopeAt(id, scope);
        return reached && !reached->needsStep;
    }

    bool holdsForCall(const Expression& call, const Scope& scope) {
        const Meaning meaning = call.primitive.meaning;
        if (meaning == Meaning::Truth) return holdsForTruth(call.operands[0], scope);
        const auto compares = [&](std::size_t path) {
            return isTestedPath(call.operands[path], scope) &&
                   isPlain(call.operands[1 - path], meaning == Meaning::In);
        };
        if (meaning == Meaning::Equal || isOrder(meaning)) return compares(0) || compares(1);
        return (meaning == Meaning::In || meaning == Meaning::StartsWith) && compares(0);
    }

    /// Tells whether the values are known, and are numbers, strings and bools.
    bool isPlain(ExpressionId id, bool mayBeList) {
        const Source source = analysis_.sourceOf(id);
        bool arePlain = source.is(Source::Kind::Fixed) && !expressions_[id].dependsOnDocument();
        const auto admit = [&](const Value& value) {
            arePlain = arePlain && ++values_ <= mostExactValues &&
                       (value.isNumber() || value.is(Kind::String) || value.is(Kind::Bool));
        };
        for (const Value& value : source.values) {
            if (mayBeList && value.is(Kind::Array)) {
                forEachChild(analysis_.context(), value, admit);
            } else {
                admit(value);
            }
        }
        return arePlain;
    }

    Analysis& analysis_;
    std::span<const Expression> expressions_;
    std::size_t visited_ = 0;
    std::size_t values_ = 0;
};

} // namespace

bool hasExactCondition(Analysis& analysis, std::span<const Expression> expressions,
                       ExpressionId root) {
    return ExactnessProof(analysis, expressions).holdsForTruth(root, {}) && !analysis.hasGivenUp();
}

} // namespace simfil
