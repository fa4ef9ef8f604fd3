#pragma once

#include "eval/compiler/slurp_plan.hpp"

namespace simfil {

/// This is thrown while a query is split, at the part that stands in the way.
struct NeedsAllRecords {
    syntax::Span span;
};

/// The way from a record, or from an item of a group, to the values that one fold takes.
struct FoldSupply {
    /// For each of `values` in the slot, the steps after it run if the test holds.
    struct Step {
        /// Form::Path leaves out nulls, and Form::Bind does not.
        Form form = Form::Bind;
        ExpressionId values = 0;
        Slot slot = 0;
        std::optional<ExpressionId> test = {};
    };

    /// The fold takes what the last one binds.
    std::vector<Step> steps;
    std::optional<ExpressionId> key;
    std::optional<ExpressionId> bound;
    /// The expressions that were made for the steps and the key lie between these.
    ExpressionId firstExpression = 0;
    ExpressionId endOfExpressions = 0;
    /// What stands for the fold's call in the rest of the query.
    ExpressionId call = 0;
    /// This tells whether the values of that call are some of those that the fold took.
    bool picks = false;
};

/// A query as it comes out of lowering: `supplies` has an entry for each of the plan's folds.
struct SlurpSplit {
    SlurpPlan plan;
    std::vector<FoldSupply> supplies;
    ExpressionId answer = 0;
};

/// Throws NeedsAllRecords.
SlurpSplit splitSlurp(ExpressionBuilder& builder, const syntax::Tree& tree);

/// Fills in what the plan says of places. Throws NeedsAllRecords if one may be the array itself.
void planPlaces(const ExpressionBuilder& builder, SlurpSplit& split);

} // namespace simfil
