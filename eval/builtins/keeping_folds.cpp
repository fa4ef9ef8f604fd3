// The folds whose result holds some of their values.
#include "eval/builtins/arguments.hpp"
#include "eval/builtins/foldings.hpp"
#include "eval/builtins/folds.hpp"
#include "eval/operations/containers.hpp"

#include <numeric>

namespace simfil {
namespace {

template <typename Items, typename Projection = std::identity>
Value restoredArray(Context& context, Keeper& keeper, const Items& items, Projection keptOf = {}) {
    const std::span<Value> values = context.arena.allocateArray<Value>(items.size());
    std::ranges::transform(items, values.begin(), [&](const auto& item) {
        context.budget.spend(1);
        return keeper.restore(context, std::invoke(keptOf, item));
    });
    return Value::ofArray(values);
}

/// Keeps the first values, up to the bound.
class ListFold : public Fold {
public:
    ListFold(Context& context, std::int64_t bound) : bound_(bound), charge_(context.arena) {}

    void add(Context& context, Keeper& keeper, const Value& value, const Value*) override {
        kept_.push_back(keeper.keep(context, value));
        charge_.set(kept_.capacity() * sizeof(Kept));
    }
    [[nodiscard]] bool isSettled() const override { return std::ssize(kept_) >= bound_; }
    Value result(Context& context, Keeper& keeper) override {
        return restoredArray(context, keeper, kept_);
    }

private:
    std::int64_t bound_;
    std::vector<Kept> kept_;
    Arena::Charge charge_;
};

/// Keeps the latest value.
class LastFold final : public Fold {
public:
    LastFold(Context&, std::int64_t) {}

    void add(Context& context, Keeper& keeper, const Value& value, const Value*) override {
        latest_ = keeper.keep(context, value);
    }
    Value result(Context& context, Keeper& keeper) override {
        return keeper.restore(context, latest_);
    }

private:
    Kept latest_;
};

/// Keeps the first values, up to the bound, in the order of `sort` or with a `Direction` of -1
/// against it. Equal ones keep their order. Once it is full, its entries are a heap with the last
/// on top.
template <int Direction>
class RankingFold final : public Fold {
public:
    RankingFold(Context& context, std::int64_t bound) : bound_(bound), charge_(context.arena) {}

    void add(Context& context, Keeper& keeper, const Value& value, const Value* key) override {
        ++count_;
        if (isFull()) {
            if (bound_ == 0 ||
                order(context, key != nullptr ? *key : value, entries_[0].key.value) >= 0)
                return;
            std::ranges::pop_heap(entries_, comesBefore(context));
            entries_.pop_back();
        }
        const Kept kept = keeper.keep(context, value);
        entries_.push_back({kept, key != nullptr ? keeper.keep(context, *key) : kept, count_});
        charge_.set(entries_.capacity() * sizeof(Entry));
        if (count_ == bound_) std::ranges::make_heap(entries_, comesBefore(context));
        if (count_ > bound_) std::ranges::push_heap(entries_, comesBefore(context));
    }

    Value result(Context& context, Keeper& keeper) override {
        if (!isSorted_) {
            // Unpacking the keys once spares doing so for each comparison.
            const Arena::Mark mark = context.arena.mark();
            std::vector<Rank> ranks;
            ranks.reserve(entries_.size());
            for (const Entry& entry : entries_)
                ranks.push_back({opened(context, entry.key.value), &entry});
            std::ranges::sort(ranks, [&](const Rank& a, const Rank& b) {
                const int sign = order(context, a.key, b.key);
                return sign != 0 ? sign < 0 : a.entry->number < b.entry->number;
            });
            for (const Rank& rank : ranks) sorted_.push_back(&rank.entry->value);
            context.arena.rewind(mark);
            isSorted_ = true;
        }
        return restoredArray(context, keeper, sorted_, [](const Kept* kept) { return *kept; });
    }

private:
    /// A kept value with its key, and its number, by which ties keep their order.
    struct Entry {
        Kept value;
        Kept key;
        std::int64_t number = 0;
    };
    /// An entry's key as it is compared.
    struct Rank {
        Value key;
        const Entry* entry = nullptr;
    };

    [[nodiscard]] bool isFull() const { return std::ssize(entries_) >= bound_; }

    static int order(Context& context, const Value& a, const Value& b) {
        context.budget.spend(1);
        const Arena::Mark mark = context.arena.mark();
        const int sign = compareForSorting(context, opened(context, a), opened(context, b));
        context.arena.rewind(mark);
        return Direction * sign;
    }

    static auto comesBefore(Context& context) {
        return [&context](const Entry& a, const Entry& b) {
            const int sign = order(context, a.key.value, b.key.value);
            return sign != 0 ? sign < 0 : a.number < b.number;
        };
    }

    std::int64_t bound_;
    std::int64_t count_ = 0;
    std::vector<Entry> entries_;
    std::vector<const Kept*> sorted_;
    bool isSorted_ = false;
    Arena::Charge charge_;
};

/// Keeps the first of each set of equal values.
class DistinctFold final : public Fold {
public:
    DistinctFold(Context& context, std::int64_t) : distinct_(context) {}

    [[nodiscard]] const ValueSet* lookedUpIn() const override { return &distinct_.set(); }
    void add(Context& context, Keeper& keeper, const Value& value, const Value*) override {
        distinct_.numberOf(context, keeper, value);
    }
    Value result(Context& context, Keeper& keeper) override {
        return restoredArray(context, keeper, distinct_.values());
    }

private:
    KeptSet distinct_;
};

/// Counts how often each distinct value comes.
class TallyFold final : public Fold {
public:
    TallyFold(Context& context, std::int64_t) : distinct_(context) {}

    [[nodiscard]] const ValueSet* lookedUpIn() const override { return &distinct_.set(); }
    void add(Context& context, Keeper& keeper, const Value& value, const Value*) override {
        const std::size_t number = distinct_.numberOf(context, keeper, value);
        if (number == counts_.size()) counts_.push_back(0);
        ++counts_[number];
    }

    Value result(Context& context, Keeper& keeper) override {
        std::vector<std::size_t> order(counts_.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, std::greater(),
                                 [&](std::size_t it) { return counts_[it]; });
        const std::span<Value> entries = context.arena.allocateArray<Value>(order.size());
        std::ranges::transform(order, entries.begin(), [&](std::size_t number) {
            return makeObject(context,
                              std::array{Value::ofString("value"),
                                         keeper.restore(context, distinct_.values()[number]),
                                         Value::ofString("count"), Value::ofInt(counts_[number])});
        });
        return Value::ofArray(entries);
    }

private:
    KeptSet distinct_;
    std::vector<std::int64_t> counts_;
};

template <typename State>
std::unique_ptr<Fold> startForOne(Context& context, std::int64_t) {
    return startFold<State>(context, 1);
}

ExpressionId elementsOf(CallSite& site, ExpressionId array) {
    return site.builder().make(Form::Children, {array});
}

ExpressionId onlyElementOf(CallSite& site, ExpressionId array) {
    return site.builder().first(elementsOf(site, array));
}

Value checkedTopCount(Context&, Arguments arguments) {
    const std::int64_t count =
        arguments[0].isNull() ? 0 : intFor("the count of top()", arguments[0]);
    if (count < 0) failArgument("the count of top()", "an int from 0 up", arguments[0]);
    return Value::ofInt(count);
}

ExpressionId lowerTopCount(CallSite& site) {
    return site.builder().call({"count", checkedTopCount},
                               {site.builder().first(site.argument(1))});
}

constexpr Folding::Input presentValues = Folding::Input::Present;

} // namespace

constexpr Folding firstFolding{startForOne<ListFold>, onlyElementOf, presentValues, true};
constexpr Folding lastFolding{startFold<LastFold>, nullptr, presentValues, true};
constexpr Folding listFolding{startFold<ListFold>, nullptr, Folding::Input::AllValues, true};
constexpr Folding minFolding{startForOne<RankingFold<1>>, onlyElementOf, presentValues, true};
constexpr Folding maxFolding{startForOne<RankingFold<-1>>, onlyElementOf, presentValues, true};
constexpr Folding sortFolding{startFold<RankingFold<1>>, elementsOf, presentValues, true, 2};
constexpr Folding topFolding{
    startFold<RankingFold<-1>>, elementsOf, presentValues, true, 3, lowerTopCount};
constexpr Folding distinctFolding{startFold<DistinctFold>, elementsOf, presentValues, true};
constexpr Folding tallyFolding{startFold<TallyFold>, elementsOf, presentValues, true};
constexpr Folding groupFolding{nullptr, elementsOf, presentValues, true, 2};

} // namespace simfil
