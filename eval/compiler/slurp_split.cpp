#include "eval/compiler/slurp_split.hpp"

#include "eval/builtins/foldings.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/compiler/lowering.hpp"
#include "eval/compiler/stream_syntax.hpp"
#include "eval/expression/call_site.hpp"

#include <map>

namespace simfil {
namespace {

std::size_t foldIn(Arguments arguments) { return static_cast<std::size_t>(arguments[0].integer()); }

// The arguments of these start with the fold and its group.

Value foldWasFed(Context& context, Arguments arguments) {
    return Value::ofBool(context.folds->wasFed(foldIn(arguments), arguments[1]));
}

Value listSoFar(Context& context, Arguments arguments) {
    return context.folds->resultOf(context, foldIn(arguments), arguments[1]);
}

Value foldResult(Context& context, Arguments arguments) {
    context.folds->raiseFailure(foldIn(arguments), arguments[1]);
    return listSoFar(context, arguments);
}

/// The values before an error come first, since whoever takes them may stop in time.
bool nextListed(Context& context, Arguments arguments, std::uint64_t& position, Value& out) {
    if (position == arguments[2].items().size()) {
        context.folds->raiseFailure(foldIn(arguments), arguments[1]);
        return false;
    }
    out = arguments[2].items()[position++];
    return true;
}

/// Tells how many values `select` looks at, for its index and its count.
Value endOfSelection(Context&, Arguments arguments) {
    const std::int64_t index = arguments[0].whole().value_or(-1);
    const std::int64_t count = arguments[1].whole().value_or(0);
    const bool isBounded = index >= 0 && count > 0 && index < Folding::unbounded - count;
    return Value::ofInt(isBounded ? index + count : Folding::unbounded);
}

/// What the lowerings of a query and of those embedded in it share.
struct SplitState {
    SlurpSplit split;
    /// The array is the current node where this slot is. Nothing ever binds it.
    Slot arraySlot = 0;
    /// Maps each slot that holds a group to the fold that made it.
    std::map<Slot, std::size_t> groupInSlot;
    std::size_t recordFolds = 0;
    bool isInSupply = false;
};

/// Lowers a query on the array of all records, without ever reading that array or the items of a
/// group. Each stream becomes the supply of a fold, and any other use throws NeedsAllRecords.
class SlurpLowering final : public Lowering {
public:
    SlurpLowering(ExpressionBuilder& builder, const syntax::Tree& tree, SplitState& state)
        : Lowering(builder, tree), state_(state), syntax_(tree) {}

    ExpressionId lowerOn(Slot current, syntax::NodeId root,
                         std::span<const Binding> bindings) override {
        if (const auto group = groupOfBody_.find(root); group != groupOfBody_.end())
            state_.groupInSlot[current] = group->second;
        return Lowering::lowerOn(current, root, bindings);
    }

    ExpressionId currentNode() override {
        if (current_ == state_.arraySlot || currentGroup()) refuse(latest_);
        return Lowering::currentNode();
    }

private:
    using Shape = StreamSyntax::Shape;
    using NodeKind = syntax::NodeKind;

    /// What a stream takes its elements from: the items of a group, or else the records.
    struct Source {
        std::optional<std::size_t> group;
    };

    std::unique_ptr<Lowering> forEmbedded(const syntax::Tree& tree) override {
        return std::make_unique<SlurpLowering>(builder_, tree, state_);
    }

    std::optional<ExpressionId> replacementOf(syntax::NodeId id) override {
        if (standIn_ && standIn_->first == id) return standIn_->second;
        const syntax::Node& node = tree_[latest_ = id];
        if (node.kind == NodeKind::Root) refuse(id);
        if (state_.isInSupply || id == plainCall_) return std::nullopt;
        if (node.kind == NodeKind::Call) return foldedCall(id);
        if (node.kind == NodeKind::Prefix && node.text == "#") return foldedSize(id);
        if (syntax_.shapeOf(id) == Shape::Stream) return listed(id);
        if (node.kind != NodeKind::Name) return std::nullopt;
        if (current_ == state_.arraySlot) return builder_.constant({});
        if (!currentGroup() || node.text == "items") return std::nullopt;
        return builder_.member(builder_.variable(current_), node.text);
    }

    /// The blame goes to the nearest call, which tells more than a lone `$` does.
    [[noreturn]] void refuse(syntax::NodeId id) const {
        syntax::NodeId blamed = id;
        while (tree_[blamed].kind != NodeKind::Call && syntax_.parentOf(blamed))
            blamed = syntax_.parentOf(blamed).value_or(0);
        throw NeedsAllRecords{spanOf(tree_[blamed].span)};
    }

    [[nodiscard]] std::optional<std::size_t> currentGroup() const {
        const auto found = state_.groupInSlot.find(current_);
        return found == state_.groupInSlot.end() ? std::nullopt : std::optional(found->second);
    }

    [[nodiscard]] std::optional<Source> sourceOf(syntax::NodeId id) const {
        if (syntax_.shapeOf(id) == Shape::Other) return std::nullopt;
        const NodeKind origin = tree_[syntax_.originOf(id)].kind;
        if (origin == NodeKind::Name)
            return currentGroup() ? std::optional(Source{currentGroup()}) : std::nullopt;
        return origin == NodeKind::Root || current_ == state_.arraySlot ? std::optional(Source())
                                                                        : std::nullopt;
    }

    ExpressionId lowerWith(syntax::NodeId id, syntax::NodeId part, ExpressionId standIn) {
        standIn_ = {part, standIn};
        const ExpressionId result = lower(id);
        standIn_.reset();
        return result;
    }

    /// Gives the nodes from the one that takes the elements up to `id`.
    [[nodiscard]] std::vector<syntax::NodeId> chainUpTo(syntax::NodeId id) const {
        std::vector<syntax::NodeId> chain{id};
        while (!tree_[chain.back()].children.empty() &&
               syntax_.shapeOf(tree_[chain.back()].children[0]) != Shape::Array)
            chain.push_back(tree_[chain.back()].children[0]);
        std::ranges::reverse(chain);
        return chain;
    }

    /// A path that finds nothing in one record gives a null there, which it does not in the array.
    /// So the steps bind each value that a filter or an operator is to see, and leave those out.
    std::vector<FoldSupply::Step> stepsOf(syntax::NodeId id, Slot element, const Folding& folding) {
        const std::vector<syntax::NodeId> chain = chainUpTo(id);
        const NodeKind start = tree_[chain[0]].kind;
        std::vector<FoldSupply::Step> steps;
        ExpressionId values = builder_.variable(element);
        if (start == NodeKind::Descendants) values = builder_.descendants(values);
        bool dropsNulls = start == NodeKind::Path || start == NodeKind::Subscript;
        const auto bind = [&] {
            steps.push_back({std::exchange(dropsNulls, false) ? Form::Path : Form::Bind, values,
                             builder_.newSlots()});
            values = builder_.variable(steps.back().slot);
        };
        for (const syntax::NodeId step : std::span(chain).subspan(1)) {
            const syntax::Node& node = tree_[step];
            const bool isDerived = syntax_.shapeOf(step) == Shape::Derived;
            if (node.kind == NodeKind::Filter) {
                bind();
                const ExpressionId test = lowerOn(steps.back().slot, node.children[1], {});
                if (step != id || &folding != &eachFolding) {
                    steps.back().test = test;
                } else {
                    // In `each(x{p})`, a value that fails the test counts as false.
                    values = builder_.make(Form::And, {builder_.any(test), values});
                }
                continue;
            }
            if (isDerived && syntax_.shapeOf(node.children[0]) == Shape::Stream) bind();
            values = lowerWith(step, node.children[0], values);
            dropsNulls = !isDerived;
        }
        if (folding.input == Folding::Input::Present && syntax_.shapeOf(id) != Shape::Derived)
            dropsNulls = true;
        bind();
        return steps;
    }

    /// Variables and the results of folds are not there yet while the records are read.
    void refuseOuterValues(const FoldSupply& supply, syntax::NodeId stream) const {
        const auto check = [&](std::optional<ExpressionId> id) {
            if (id && *id < supply.firstExpression && builder_[*id].dependsOnDocument())
                refuse(stream);
        };
        for (ExpressionId id = supply.firstExpression; id < supply.endOfExpressions; ++id)
            std::ranges::for_each(builder_[id].operands, check);
        for (const FoldSupply::Step& step : supply.steps) check(step.test);
        check(supply.key);
    }

    std::size_t addFold(const Folding& folding, syntax::NodeId stream, const Source& source,
                        std::optional<syntax::NodeId> key, syntax::NodeId whole) {
        auto& [plan, supplies, answer] = state_.split;
        FoldSupply supply;
        supply.firstExpression = static_cast<ExpressionId>(builder_.all().size());
        state_.isInSupply = true;
        supply.steps = stepsOf(
            stream, source.group ? supplies[*source.group].steps.back().slot : rootSlot, folding);
        if (key) supply.key = builder_.first(lowerOn(supply.steps.back().slot, *key, {}));
        supply.endOfExpressions = static_cast<ExpressionId>(builder_.all().size());
        state_.isInSupply = false;
        refuseOuterValues(supply, stream);
        supply.bound = selectionBound(folding, whole);

        const std::size_t fold = supplies.size();
        const std::size_t position =
            source.group ? plan.folds[*source.group].members.size() : state_.recordFolds++;
        if (source.group) plan.folds[*source.group].members.push_back(fold);
        plan.folds.push_back({&folding,
                              source.group,
                              position,
                              {},
                              key.has_value() && &folding != &groupFolding,
                              spanOf(tree_[whole].span)});
        supplies.push_back(std::move(supply));
        pointAt(tree_[whole]);
        return fold;
    }

    /// Under `select`, a list or a sorted list is only looked at up to some point.
    std::optional<ExpressionId> selectionBound(const Folding& folding, syntax::NodeId values) {
        const std::optional<syntax::NodeId> user = syntax_.parentOf(values);
        if (!user || (&folding != &listFolding && &folding != &sortFolding)) return std::nullopt;
        const std::vector<syntax::NodeId>& arguments = tree_[*user].children;
        if (traitsOfCall(tree_[*user]).meaning != Meaning::Selects || arguments.size() < 2 ||
            !std::ranges::all_of(std::span(arguments).subspan(1),
                                 [&](auto id) { return syntax_.isFixed(id); }))
            return std::nullopt;
        const ExpressionId index = lower(arguments[1]);
        const ExpressionId count = arguments.size() > 2 ? lower(arguments[2]) : builder_.integer(1);
        const ExpressionId end =
            builder_.call({"end of selection", endOfSelection}, {index, count});
        return builder_[end].isSingle ? std::optional(end) : std::nullopt;
    }

    /// Its cost keeps it from being computed before the records are read.
    ExpressionId ask(std::string_view name, ScalarFunction function, std::size_t fold) {
        return builder_.call({name, function, Cost::Observed}, addressOf(fold));
    }

    std::vector<ExpressionId> addressOf(std::size_t fold) {
        return {builder_.constant(Value::ofCount(fold)),
                state_.split.plan.folds[fold].group
                    ? builder_.member(builder_.variable(current_), "items")
                    : builder_.constant({})};
    }

    ExpressionId standFor(std::size_t fold, ExpressionId call, bool picks) {
        state_.split.supplies[fold].call = call;
        state_.split.supplies[fold].picks = picks;
        return call;
    }

    [[gnu::noinline]] std::optional<ExpressionId> listed(syntax::NodeId id) {
        const std::optional<Source> source = sourceOf(id);
        if (!source) return std::nullopt;
        const std::optional<syntax::NodeId> user = syntax_.parentOf(id);
        const Meaning meaning = user ? traitsOfCall(tree_[*user]).meaning : Meaning::Opaque;
        // `each` looks into a filter, so that must stay one.
        if (tree_[id].kind == NodeKind::Filter &&
            (meaning == Meaning::Every || meaning == Meaning::Transparent))
            refuse(id);
        const std::size_t fold = addFold(listFolding, id, *source, std::nullopt, id);
        const bool isWholeQuery = !user && !embeddedIn_;
        // The array holds all records in less memory than a list of them does.
        if (chainUpTo(id).size() == 1 && !source->group && !isWholeQuery &&
            !state_.split.supplies[fold].bound)
            refuse(id);
        state_.split.plan.isPiecewise = isWholeQuery;
        std::vector<ExpressionId> arguments = addressOf(fold);
        arguments.push_back(ask("list", listSoFar, fold));
        return standFor(
            fold,
            builder_.call({"listed", nullptr, Cost::Observed, nextListed}, std::move(arguments)),
            true);
    }

    [[gnu::noinline]] std::optional<ExpressionId> foldedSize(syntax::NodeId id) {
        const syntax::NodeId array = tree_[id].children[0];
        const std::optional<Source> source = sourceOf(array);
        if (!source || syntax_.shapeOf(array) != Shape::Array) return std::nullopt;
        const std::size_t fold = addFold(sizeFolding, array, *source, std::nullopt, id);
        return standFor(fold, ask("size", foldResult, fold), false);
    }

    [[nodiscard]] bool canFold(const syntax::Node& call, const Traits& traits) const {
        const Folding& folding = *traits.folding;
        const syntax::NodeId values = call.children[0];
        if (call.children.size() > folding.mostArguments ||
            (folding.bound != nullptr && !syntax_.isFixed(call.children[1])))
            return false;
        if (syntax_.shapeOf(values) == Shape::Array)
            return folding.input == Folding::Input::Present;
        return syntax_.shapeOf(values) == Shape::Stream ||
               (traits.meaning != Meaning::Groups &&
                (folding.input != Folding::Input::AllTruths || !syntax_.spreads(values)));
    }

    [[gnu::noinline]] std::optional<ExpressionId> foldedCall(syntax::NodeId id) {
        const syntax::Node& node = tree_[id];
        const Builtin& builtin = resolveBuiltin(Notation::Function, node);
        const Traits& traits = builtin.traits;
        const std::optional<Source> source =
            traits.folding != nullptr ? sourceOf(node.children[0]) : std::nullopt;
        if (!source || !canFold(node, traits)) return std::nullopt;

        const Folding& folding = *traits.folding;
        const bool hasKey = traits.evaluatesPerValue(node.children.size() - 1);
        const std::size_t fold =
            addFold(folding, node.children[0], *source,
                    hasKey ? std::optional(node.children.back()) : std::nullopt, id);
        CallSite site(*this, builtin, node, {});
        std::vector<ExpressionId> arguments = addressOf(fold);
        // The bound is computed here again, so that a bad one fails where the query has it.
        if (folding.bound != nullptr) {
            state_.split.supplies[fold].bound = folding.bound(site);
            arguments.push_back(folding.bound(site));
        }
        ExpressionId call =
            builder_.call({builtin.name, foldResult, Cost::Observed}, std::move(arguments));
        if (folding.finish != nullptr) call = folding.finish(site, call);
        if (syntax_.shapeOf(node.children[0]) == Shape::Derived)
            call = builder_.condition(ask("was fed", foldWasFed, fold), call, onEmptyStream(id));
        if (traits.meaning == Meaning::Groups) followGroups(id, fold);
        return standFor(fold, call, traits.intake == Intake::Picks);
    }

    /// A stream without any value gives one null, and `null == null` is true.
    ExpressionId onEmptyStream(syntax::NodeId call) {
        syntax::NodeId stream = tree_[call].children[0];
        while (syntax_.shapeOf(stream) == Shape::Derived) stream = tree_[stream].children[0];
        plainCall_ = call;
        return lowerWith(call, stream, builder_.constant({}));
    }

    /// Notes the parts that run with one of the groups as their current node. The groups hold no
    /// items, so they must not get anywhere else.
    void followGroups(syntax::NodeId groups, std::size_t fold) {
        for (;;) {
            const std::optional<syntax::NodeId> parent = syntax_.parentOf(groups);
            if (!parent || tree_[*parent].children[0] != groups) refuse(groups);
            const syntax::Node& user = tree_[*parent];
            const Traits traits = traitsOfCall(user);
            const bool isStep = user.kind == NodeKind::Path || user.kind == NodeKind::Filter;
            for (std::size_t i = 1; i < user.children.size(); ++i) {
                if (isStep || traits.evaluatesPerValue(i)) groupOfBody_[user.children[i]] = fold;
            }
            if (user.kind == NodeKind::Path) {
                const syntax::Node& step = tree_[user.children[1]];
                if (step.kind == NodeKind::Children || step.kind == NodeKind::Descendants ||
                    syntax_.shapeOf(user.children[1]) == Shape::Array)
                    refuse(groups);
                return;
            }
            if (traits.intake == Intake::Consumes) return;
            if (!isStep && traits.intake != Intake::Picks) refuse(groups);
            groups = *parent;
        }
    }

    SplitState& state_;
    const StreamSyntax syntax_;
    std::map<syntax::NodeId, std::size_t> groupOfBody_;
    /// A node, and the expression that is to take its place.
    std::optional<std::pair<syntax::NodeId, ExpressionId>> standIn_;
    /// A call that is being lowered a second time, as if it could not fold.
    std::optional<syntax::NodeId> plainCall_;
    syntax::NodeId latest_ = 0;
};

} // namespace

SlurpSplit splitSlurp(ExpressionBuilder& builder, const syntax::Tree& tree) {
    SplitState state;
    state.arraySlot = builder.newSlots();
    state.split.answer =
        SlurpLowering(builder, tree, state).lowerOn(state.arraySlot, tree.root(), {});
    planPlaces(builder, state.split);
    return std::move(state.split);
}

} // namespace simfil
