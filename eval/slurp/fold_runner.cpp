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

    void add(Context& context, Keeper& keeper, const Value& key, const Value*) override {
        // A fold that has started takes about this much, beyond what it counts itself.
        constexpr std::size_t bytesPerFold = 96;
        const std::size_t first = keys_.numberOf(context, keeper, key) * width_;
        if (first == states_.size()) {
            charge_.add(width_ * bytesPerFold);
            states_.resize(first + width_);
        }
        latest_ = states_.data() + first;
    }

    [[nodiscard]] const ValueSet* lookedUpIn() const override { return &keys_.set(); }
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

// A look-up in a large set waits for memory most of its time, unless many are fetched together.
void FoldRunner::prefetch(const Batch& batch) {
    constexpr std::size_t smallestPrefetchedSet = std::size_t{1} << 15;
    std::vector<const ValueSet*> sets;
    for (std::size_t fold = 0; fold < bounds_.size(); ++fold) {
        const PlannedFold& planned = orders_.plan.folds[fold];
        const Fold* state = planned.group ? nullptr : states_[planned.position].fold.get();
        const ValueSet* set = state != nullptr ? state->lookedUpIn() : nullptr;
        if (set == nullptr || set->values().size() < smallestPrefetchedSet) continue;
        sets.resize(bounds_.size());
        sets[fold] = set;
    }
    for (std::string_view entries = sets.empty() ? "" : std::string_view(batch.output);
         !entries.empty();) {
        const auto entry = takePlain<FeedEntry>(entries);
        if (entry.kind() == FeedEntry::Record) takePlain<std::int64_t>(entries);
        if (entry.kind() == FeedEntry::Record || entry.kind() == FeedEntry::Failure) continue;
        const Value value = takePacked(entries);
        if (entry.kind() == FeedEntry::Text) continue;
        if (sets[entry.number()] != nullptr) sets[entry.number()]->prefetch(context_, value);
        if (orders_.plan.folds[entry.number()].hasKey) takePacked(entries);
    }
}

void FoldRunner::add(const Batch& batch) {
    context_.budget.lift();
    prefetch(batch);
    auto error = batch.errors.begin();
    keeper_.enterBatch(batch.fileName, nameOf(batch.format));
    for (std::string_view entries = batch.output; !entries.empty();) {
        const auto entry = takePlain<FeedEntry>(entries);
        switch (entry.kind()) {
        case FeedEntry::Record:
            keeper_.enterRecord(takePlain<std::int64_t>(entries), recordCount_ + entry.number());
            break;
        case FeedEntry::Text: keeper_.setText(takePacked(entries).text()); break;
        case FeedEntry::Failure: fail(entry.number(), *error++); break;
        case FeedEntry::Item:
        case FeedEntry::PlacedItem: {
            const bool hasKey = orders_.plan.folds[entry.number()].hasKey;
            const Value value = takePacked(entries);
            const Value key = hasKey ? takePacked(entries) : Value();
            keeper_.setPlaced(entry.kind() == FeedEntry::PlacedItem);
            feed(entry.number(), value, hasKey ? &key : nullptr);
        }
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
        const bool isGroup = planned.folding->start == nullptr;
        if (value.isNull() && planned.folding->input == Folding::Input::Present && !isGroup) return;
        taker.add(context_, keeper_, value, key);
        if (isGroup) latestGroups_[fold] = static_cast<Groups&>(taker).latest();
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
