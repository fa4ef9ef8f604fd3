#pragma once

#include "eval/slurp/feed.hpp"
#include "eval/slurp/record_keeper.hpp"

namespace simfil {

/// The caller's side of a split query. It runs all folds in the order of the records, so that sums
/// of floats and first errors are the same with any number of threads.
class FoldRunner final : public FoldResults {
public:
    /// The context and the orders must outlast it.
    FoldRunner(Context& context, FeedOrders& orders);
    FoldRunner(const FoldRunner&) = delete;
    FoldRunner& operator=(const FoldRunner&) = delete;
    ~FoldRunner() override;

    /// Batches must come in their order.
    void add(const Batch& batch);
    /// Tells whether no further record can change any result.
    [[nodiscard]] bool isSettled() const;
    /// This must come before results are taken; see RecordKeeper::gatherInto.
    Document& gatherInto(RecordArray& array) { return keeper_.gatherInto(array); }
    /// Forgets all values so far, for a query that is answered piecewise.
    void startAfresh();

    bool wasFed(std::size_t fold, const Value& group) override;
    void raiseFailure(std::size_t fold, const Value& group) override;
    Value resultOf(Context& context, std::size_t fold, const Value& group) override;

private:
    /// One fold over the records, or over the items of one group.
    struct State {
        /// This is null until the fold is fed.
        std::unique_ptr<Fold> fold;
        std::unique_ptr<Error> failure;

        [[nodiscard]] bool isClosed() const { return failure || (fold && fold->isSettled()); }
    };
    class Groups;

    void prefetch(const Batch& batch);
    void feed(std::size_t fold, const Value& value, const Value* key);
    void fail(std::size_t fold, const Error& error);
    /// Gives null if the fold takes nothing more, or belongs to a group that does not.
    State* openStateOf(std::size_t fold);
    State& stateOf(std::size_t fold, const Value& group);
    Fold& started(std::size_t fold, State& state);

    Context& context_;
    FeedOrders& orders_;
    std::vector<std::int64_t> bounds_;
    RecordKeeper keeper_;
    /// The folds over the records, by their position.
    std::vector<State> states_;
    /// Each fold that is a group has here the states of the group that its latest value went to.
    std::vector<State*> latestGroups_;
    std::size_t recordCount_ = 0;
};

} // namespace simfil
