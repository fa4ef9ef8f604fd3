#pragma once

#include "eval/slurp/fold_runner.hpp"

namespace simfil {

/// One run of a query on the array of all records. It builds that array only if the query needs it.
///
/// It alternates between reading batches and, while `isAnswering_` is set, giving the values of
/// `answer_`. Only a piecewise query goes round more than once. `folds_` is empty exactly if the
/// whole array is built.
class Slurp {
public:
    /// Gives the batches on which the task was done, in order, and null at the end. What to do
    /// about a batch's failure is up to it.
    using NextBatch = std::function<const Batch*()>;

    /// `placeUse` is what the host will ask about the values. Without `splits`, the array is always
    /// built, which is the plain path. Throws syntax::SyntaxError as `compile` does.
    Slurp(Session& session, QueryText query, PlaceUse placeUse, bool splits = true);

    /// It refers to this object.
    [[nodiscard]] RecordTask task() const;
    [[nodiscard]] bool buildsArray() const { return !folds_; }

    /// Gives the next value that is not null, valid until the one after it. The names of the
    /// batches' files must last as long.
    bool next(const NextBatch& nextBatch, Value& value);
    Context& context() { return answer_->context(); }

private:
    /// Reads as far as the next values need, and starts the answer on that. Gives false at the end.
    bool readOn(const NextBatch& nextBatch);
    void addToArray(const Batch& batch);

    Session& session_;
    FeedOrders orders_;
    /// What the folds and the array hold counts against this one's limit.
    Workspace workspace_;
    std::optional<FoldRunner> folds_;
    RecordArray array_;
    std::unique_ptr<BoundQuery> answer_;
    std::size_t bytesRead_ = 0;
    bool isAnswering_ = false;
    bool hasReadAll_ = false;
};

} // namespace simfil
