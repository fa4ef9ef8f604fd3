// Functions that take their values one after the other, and keep only what their result needs.
#pragma once

#include "eval/expression/builtin.hpp"
#include "eval/operations/value_set.hpp"

namespace simfil {

/// A value that a fold holds on to, with whatever keeps it alive.
struct Kept {
    Value value;
    std::shared_ptr<const void> owner = nullptr;
};

/// Makes values last until their fold's result. As it is, it serves those of a document, which do.
class Keeper {
public:
    virtual ~Keeper() = default;

    /// The value must be one that the fold is just being given.
    virtual Kept keep(Context& /*context*/, const Value& value) { return {value}; }
    /// Gives the value as the query is to see it.
    virtual Value restore(Context& /*context*/, const Kept& kept) { return kept.value; }
};

/// The state of one such function. What it is given may be packed, and lasts for that call only;
/// so does what it allocates in the arena meanwhile.
class Fold {
public:
    virtual ~Fold() = default;

    /// `key` is null where the function was called without one.
    virtual void add(Context& context, Keeper& keeper, const Value& value, const Value* key) = 0;
    /// The set in which it looks up each value, if it has one.
    [[nodiscard]] virtual const ValueSet* lookedUpIn() const { return nullptr; }
    /// Tells whether no further value can change the result.
    [[nodiscard]] virtual bool isSettled() const { return false; }
    /// Several values come as one array. It may be asked for repeatedly, but no `add` may follow.
    virtual Value result(Context& context, Keeper& keeper) = 0;
};

/// How a built-in folds, as its table entry says it.
struct Folding {
    enum class Input : std::uint8_t {
        /// The values that are not null, with an array at a plain path replaced by its elements.
        Present,
        /// The fold is told for each value whether it is true. The false ones may be left out.
        SomeTruths,
        AllTruths,
        AllValues,
    };
    static constexpr std::int64_t unbounded = std::numeric_limits<std::int64_t>::max();

    /// No more than the first `bound` values of its result are wanted.
    std::unique_ptr<Fold> (*start)(Context&, std::int64_t bound) = nullptr;
    /// Makes the call's values of the fold's result. Without it, the result is the one value.
    ExpressionId (*finish)(CallSite&, ExpressionId result) = nullptr;
    Input input = Input::Present;
    /// This tells whether its result holds values that it was given, and not only what it computed
    /// of them.
    bool keepsValues = false;
    /// A call with more arguments does not fold.
    std::size_t mostArguments = 1;
    /// Lowers the bound, if the call gives one; it is the second argument.
    ExpressionId (*bound)(CallSite&) = nullptr;
};

/// The distinct values among those that a fold is given, in order of first appearance.
class KeptSet {
public:
    explicit KeptSet(Context& context) : set_(context, 0), charge_(context.arena) {}

    std::size_t numberOf(Context& context, Keeper& keeper, const Value& value) {
        return set_.numberOf(context, value, [&](const Value&) {
            // The set's vectors may be half empty.
            charge_.add(sizeof(Kept) + (2 * ValueSet::footprintFor(1)));
            return kept_.emplace_back(keeper.keep(context, value)).value;
        });
    }
    [[nodiscard]] const ValueSet& set() const { return set_; }
    [[nodiscard]] const std::vector<Kept>& values() const { return kept_; }

private:
    ValueSet set_;
    std::vector<Kept> kept_;
    Arena::Charge charge_;
};

/// Takes what the records' part of a slurped query computes. Folds are known by their number.
class FoldFeed {
public:
    virtual ~FoldFeed() = default;

    [[nodiscard]] virtual bool isOpen(std::size_t fold) const = 0;
    virtual void put(Context& context, std::size_t fold, const Value& value, const Value* key) = 0;
    /// The fold's values ended in the error.
    virtual void fail(std::size_t fold, const Error& error) = 0;
};

/// Gives the rest of a slurped query the results. For a fold over a group's items, `group` is the
/// member `items` of that group; otherwise it is null.
class FoldResults {
public:
    virtual ~FoldResults() = default;

    /// Tells whether the fold was given anything, be it an error.
    virtual bool wasFed(std::size_t fold, const Value& group) = 0;
    /// Throws the error that the fold's values ended in, if any.
    virtual void raiseFailure(std::size_t fold, const Value& group) = 0;
    /// Gives the result of the values that came before any such error.
    virtual Value resultOf(Context& context, std::size_t fold, const Value& group) = 0;
};

} // namespace simfil
