#pragma once

#include "eval/expression/expression.hpp"
#include "eval/plan/source.hpp"
#include "eval/projection/search_boxes.hpp"

#include <map>

namespace simfil {

/// Reads a query's expressions, once the values of those that need no document are known.
/// Whatever it cannot see through requires nothing.
class Analysis {
public:
    using FixedValues = std::map<ExpressionId, std::span<const Value>>;

    Analysis(Context& context, std::span<const Expression> expressions, const FixedValues& fixed,
             std::span<const System> systems);

    /// What it takes for the expression to have a true value.
    Condition truthOf(ExpressionId id);
    Source sourceOf(ExpressionId id);

    [[nodiscard]] Context& context() const { return context_; }
    /// Tells whether it has met so much work that it no longer looks into anything.
    [[nodiscard]] bool hasGivenUp() const { return work_ > mostWork; }

private:
    /// Each level takes some stack, and a variable can double what is known at each.
    static constexpr std::size_t deepest = 150;
    static constexpr std::size_t mostWork = 2'000'000;

    template <typename Result>
    Result bounded(Result (Analysis::*read)(ExpressionId), ExpressionId id);
    Condition readTruth(ExpressionId id);
    Source readSource(ExpressionId id);

    Condition truthOfChain(ExpressionId id);
    Condition truthOfCall(ExpressionId id);
    std::optional<Condition> truthOfMeasure(Meaning meaning, ExpressionId measure,
                                            const Source& bound);
    /// Reads a call on two geometries that have to come within reach of each other.
    Condition truthOfNearness(const Expression& call, Reach reach);
    Source sourceOfCall(ExpressionId id);
    Source sourceOfSubscript(ExpressionId id);
    /// Reads an operand of a spatial test. If it is fixed, its values are yet to be read as by
    /// `shape`.
    Source shapeOf(ExpressionId id);
    Source eitherOf(std::span<const ExpressionId> ids);
    /// Binds the variable of a Bind, a Path or a Filter.
    const Source& bind(const Expression& expression);

    Context& context_;
    std::span<const Expression> expressions_;
    const FixedValues& fixed_;
    std::span<const System> systems_;
    std::map<Slot, Source> variables_;
    std::size_t depth_ = 0;
    std::size_t work_ = 0;
};

} // namespace simfil
