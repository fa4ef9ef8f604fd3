#include "eval/slurp/fold_runner.hpp"

#include "eval/files/file_cutter.hpp"
#include "eval/operations/containers.hpp"

namespace simfil {

/// Keeps, in place of each group's items, the states of the folds over them. In the result, the
/// member `items` points at those.
class FoldRunner::Groups final : public Fold {
public:
    Groups(Context& context, std::size_t foldsPerGroup)
        : keys_(context), width_(foldsPerGroup), charge_(context.arena) {}

    void add(Context& context, Keeper& keeper, const Value&, const Value* key) override {
        // A fold that has started takes about this much, beyond what it counts itself.
        constexpr std::size_t bytesPerFold = 96;
        const std::size_t first = keys_.numberOf(context, keeper, *key) * width_;
        if (first == states_.size()) {
            charge_.add(width_ * bytesPerFold);
            states_.resize(first + width_);
        }
        latest_ = states_.data() + first;
    }

    /// Valid until the next value is added.
    [[nodiscard]] State* latest() const { return latest_; }

    Value result(Context& context, Keeper& keeper) override {
        const std::span<Value> groups = context.arena.allocateArray<Value>(keys_.values().size());
        for (std::size_t i = 0; i < groups.size(); ++i) {
            groups[i] =
                makeObject(context, std::array{Value::ofString("key"),
                                               keeper.restore(context, keys_.values()[i]),
                                               Value::ofString("items"),
                                               Value::ofPrepared(states_.data() + (i * width_))});
        }
        return Value::ofArray(groups);
    }

private:
    KeptSet keys_;
    std::size_t width_;
    std::vector<State> states_;
    State* latest_ = nullptr;
    Arena::Charge charge_;
};

FoldRunner::FoldRunner(Context& context, FeedOrders& orders)
    : context_(context), orders_(orders),
      states_(static_cast<std::size_t>(std::ranges::count_if(
          orders.plan.folds, [](const PlannedFold& it) { return !it.group; }))),
      latestGroups_(orders.plan.folds.size()) {
    const auto query = std::make_unique<BoundQuery>(context.session, orders.query, CompileOptions(),
                                                    lowerSlurpPart(SlurpPart::Bounds));
    query->machine().startWithoutDocument();
    Value bounds;
    query->next(bounds);
    for (const Value& bound : bounds.items()) bounds_.push_back(bound.integer());
}

FoldRunner::~FoldRunner() = default;

void FoldRunner::add(const Batch& batch) {
    context_.budget.lift();
    RecordOrigin origin{.file = batch.fileName, .format = nameOf(batch.format)};
    for (std::string_view entries = batch.output; !entries.empty();) {
        const auto entry = takePlain<FeedEntry>(entries);
        if (entry == FeedEntry::Record) {
            const auto record = takePlain<FedRecord>(entries);
            origin.line = record.line;
            origin.number = recordCount_ + record.ordinal;
            keeper_.enter(origin);
        } else if (entry == FeedEntry::Text) {
            keeper_.setText(takePacked(entries).text());
        } else if (const auto fold = takePlain<FoldNumber>(entries); entry == FeedEntry::Failure) {
            fail(fold, batch.errors[takePlain<std::size_t>(entries)]);
        } else {
            const bool hasKey = orders_.plan.folds[fold].hasKey;
            const Value value = takePacked(entries);
            const Value key = hasKey ? takePacked(entries) : Value();
            keeper_.setPlaced(entry == FeedEntry::PlacedItem);
            feed(fold, value, hasKey ? &key : nullptr);
        }
    }
    recordCount_ += batch.documentCount;
    for (std::size_t fold = 0; fold < bounds_.size(); ++fold) {
        const PlannedFold& planned = orders_.plan.folds[fold];
        if (!planned.group && states_[planned.position].isClosed()) orders_.isClosed[fold] = true;
    }
}

FoldRunner::State* FoldRunner::openStateOf(std::size_t fold) {
    const PlannedFold& planned = orders_.plan.folds[fold];
    State* siblings = planned.group ? latestGroups_[*planned.group] : states_.data();
    latestGroups_[fold] = nullptr;
    return siblings == nullptr || siblings[planned.position].isClosed()
               ? nullptr
               : &siblings[planned.position];
}

Fold& FoldRunner::started(std::size_t fold, State& state) {
    if (state.fold) [[likely]]
        return *state.fold;
    const PlannedFold& planned = orders_.plan.folds[fold];
    state.fold = planned.folding->start != nullptr
                     ? planned.folding->start(context_, bounds_[fold])
                     : std::make_unique<Groups>(context_, planned.members.size());
    return *state.fold;
}

void FoldRunner::feed(std::size_t fold, const Value& value, const Value* key) {
    State* state = openStateOf(fold);
    if (state == nullptr) return;
    const PlannedFold& planned = orders_.plan.folds[fold];
    try {
        Fold& taker = started(fold, *state);
        if (value.isNull() && planned.folding->input == Folding::Input::Present) return;
        taker.add(context_, keeper_, value, key);
        if (planned.folding->start == nullptr)
            latestGroups_[fold] = static_cast<Groups&>(taker).latest();
    } catch (Error& error) {
        error.blame(planned.span);
        if (error.fault() != Fault::Evaluation) throw;
        fail(fold, error);
    }
    context_.arena.reset();
}

void FoldRunner::fail(std::size_t fold, const Error& error) {
    if (State* state = openStateOf(fold))
        state->failure = std::make_unique<Error>(
            inFile(error.inRecord(keeper_.origin().line), keeper_.origin().file));
}

bool FoldRunner::isSettled() const { return std::ranges::all_of(states_, &State::isClosed); }

void FoldRunner::startAfresh() {
    for (State& state : states_) state.fold.reset();
}

FoldRunner::State& FoldRunner::stateOf(std::size_t fold, const Value& group) {
    auto* siblings =
        group.isNull() ? states_.data() : static_cast<State*>(const_cast<void*>(group.address()));
    return siblings[orders_.plan.folds[fold].position];
}

bool FoldRunner::wasFed(std::size_t fold, const Value& group) {
    const State& state = stateOf(fold, group);
    return state.fold || state.failure;
}

void FoldRunner::raiseFailure(std::size_t fold, const Value& group) {
    if (const State& state = stateOf(fold, group); state.failure) throw Error(*state.failure);
}

Value FoldRunner::resultOf(Context& context, std::size_t fold, const Value& group) {
    return started(fold, stateOf(fold, group)).result(context, keeper_);
}

} // namespace simfil
