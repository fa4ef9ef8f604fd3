#include "eval/compiler/slurp_plan.hpp"

#include "eval/compiler/slurp_split.hpp"
#include "eval/operations/containers.hpp"
#include "parser/parser.hpp"

#include <ranges>

namespace simfil {
namespace {

// The arguments of these start with the fold.

Value isFoldOpen(Context& context, Arguments arguments) {
    return Value::ofBool(context.feed->isOpen(static_cast<std::size_t>(arguments[0].integer())));
}

Value feedFold(Context& context, Arguments arguments) {
    context.feed->put(context, static_cast<std::size_t>(arguments[0].integer()), arguments[1],
                      arguments.size() > 2 ? &arguments[2] : nullptr);
    return {};
}

Value failFold(Context& context, Arguments arguments) {
    if (context.caught)
        context.feed->fail(static_cast<std::size_t>(arguments[0].integer()), *context.caught);
    return {};
}

Value discardAll(Context&, Arguments) { return {}; }

/// Puts the programs of a split query together.
class PartAssembly {
public:
    PartAssembly(ExpressionBuilder& builder, const syntax::Tree& tree)
        : builder_(builder), split_(splitSlurp(builder, tree)) {
        for (std::size_t fold = 0; fold < split_.supplies.size(); ++fold) {
            if (!split_.plan.folds[fold].group) recordFolds_.push_back(fold);
        }
    }

    ExpressionId make(SlurpPart part) {
        std::vector<ExpressionId> items;
        switch (part) {
        case SlurpPart::Answer: break;
        case SlurpPart::Records:
            // The reading ends with the last open fold, so a lone one need not be asked.
            for (const std::size_t fold : recordFolds_) {
                items.push_back(recordFolds_.size() == 1
                                    ? feeding(fold)
                                    : builder_.condition(tell("is open", isFoldOpen, fold),
                                                         feeding(fold), builder_.constant({})));
            }
            return inTurn(std::move(items));
        case SlurpPart::Condition:
            for (const std::size_t fold : recordFolds_) items.push_back(conditionOf(fold));
            return builder_.sequence(std::move(items));
        case SlurpPart::Bounds:
            for (const FoldSupply& supply : split_.supplies) {
                items.push_back(supply.bound
                                    ? builder_.make(Form::Try, {*supply.bound, builder_.integer(0)})
                                    : builder_.integer(Folding::unbounded));
            }
            return builder_.call({"list", makeArray, Cost::Costly}, std::move(items));
        }
        return split_.answer;
    }

private:
    /// Its cost keeps each call where it stands.
    ExpressionId tell(std::string_view name, ScalarFunction function, std::size_t fold,
                      std::vector<ExpressionId> arguments = {}) {
        arguments.insert(arguments.begin(), builder_.constant(Value::ofCount(fold)));
        return builder_.call({name, function, Cost::Traced}, std::move(arguments));
    }

    ExpressionId inTurn(std::vector<ExpressionId> singles) {
        return singles.size() == 1 ? singles[0]
                                   : builder_.call({"in turn", discardAll}, std::move(singles));
    }

    ExpressionId inside(std::span<const FoldSupply::Step> steps, ExpressionId body) {
        for (const auto& [form, values, slot, test] : steps | std::views::reverse) {
            if (test) body = builder_.condition(*test, body, builder_.constant({}));
            body = builder_.make(form, {values, body}, slot);
        }
        return body;
    }

    /// An error belongs to the fold, and is raised only if the rest of the query asks for that. One
    /// that ends the program is that of the only fold over the records.
    ExpressionId feeding(std::size_t fold) {
        const FoldSupply& supply = split_.supplies[fold];
        std::vector<ExpressionId> given;
        if (!supply.key || split_.plan.folds[fold].hasKey)
            given.push_back(builder_.variable(supply.steps.back().slot));
        if (supply.key) given.push_back(*supply.key);
        builder_.setSpan(split_.plan.folds[fold].span);
        std::vector<ExpressionId> work{tell("feed", feedFold, fold, std::move(given))};
        for (const std::size_t member : split_.plan.folds[fold].members)
            work.push_back(feeding(member));
        ExpressionId all = inside(supply.steps, inTurn(std::move(work)));
        if (!builder_[all].isSingle) all = builder_.make(Form::Count, {all});
        if (fold == 0 && recordFolds_.size() == 1) return all;
        return builder_.make(Form::Try, {all, tell("fail", failFold, fold)});
    }

    ExpressionId conditionOf(std::size_t fold) {
        const std::span steps(split_.supplies[fold].steps);
        if (split_.plan.folds[fold].folding->input == Folding::Input::SomeTruths)
            return inside(steps.first(steps.size() - 1), steps.back().values);
        return inside(steps, builder_.constant(Value::ofBool(true)));
    }

    ExpressionBuilder& builder_;
    const SlurpSplit split_;
    std::vector<std::size_t> recordFolds_;
};

} // namespace

SlurpPlan planSlurp(Session& session, std::string_view query) {
    Program program(session, query);
    ExpressionBuilder builder(program, {});
    try {
        return splitSlurp(builder, syntax::parse(query)).plan;
    } catch (const NeedsAllRecords& refusal) {
        SlurpPlan plan;
        plan.needsAllRecords = refusal.span;
        return plan;
    }
}

Lower lowerSlurpPart(SlurpPart part) {
    return [part](ExpressionBuilder& builder, const syntax::Tree& tree) {
        return PartAssembly(builder, tree).make(part);
    };
}

} // namespace simfil
