#include "eval/slurp/slurp.hpp"

namespace simfil {
namespace {

FeedOrders ordersFor(Session& session, QueryText query, PlaceUse placeUse) {
    SlurpPlan plan = planSlurp(session, query.text);
    if (plan.mayYieldNodes) plan.placeUse = std::max(plan.placeUse, placeUse);
    if (std::ranges::none_of(plan.folds,
                             [](const PlannedFold& it) { return it.folding->keepsValues; }))
        plan.placeUse = PlaceUse::None;
    const std::size_t count = plan.folds.size();
    return {std::move(query), std::move(plan), std::vector<std::atomic<bool>>(count)};
}

} // namespace

Slurp::Slurp(Session& session, QueryText query, PlaceUse placeUse, bool splits)
    : session_(session), orders_(ordersFor(session, std::move(query), placeUse)),
      workspace_(session), array_(session, workspace_.context.arena) {
    if (!splits || orders_.plan.needsAllRecords) {
        answer_ = std::make_unique<BoundQuery>(session, orders_.query);
        return;
    }
    answer_ = std::make_unique<BoundQuery>(session, orders_.query, CompileOptions(),
                                           lowerSlurpPart(SlurpPart::Answer));
    context().folds = &folds_.emplace(workspace_.context, orders_);
}

RecordTask Slurp::task() const { return folds_ ? feedingTask(session_, orders_) : copyingTask(); }

bool Slurp::next(const NextBatch& nextBatch, Value& value) {
    try {
        while (isAnswering_ || (isAnswering_ = readOn(nextBatch))) {
            answer_->machine().renewBudget();
            do {
                isAnswering_ = answer_->next(value);
            } while (isAnswering_ && value.isNull());
            if (isAnswering_) return true;
        }
        return false;
    } catch (const Error& error) {
        throw error.inQuery(orders_.query.text);
    }
}

bool Slurp::readOn(const NextBatch& nextBatch) {
    if (hasReadAll_) return false;
    const bool isPiecewise = folds_ && orders_.plan.isPiecewise;
    if (isPiecewise) {
        folds_->startAfresh();
        array_.clear();
    }
    while (!hasReadAll_) {
        const Batch* batch = nextBatch();
        hasReadAll_ = batch == nullptr;
        if (hasReadAll_) break;
        bytesRead_ += batch->sourceSize;
        folds_ ? folds_->add(*batch) : addToArray(*batch);
        hasReadAll_ =
            folds_ && folds_->isSettled() && (!batch->failure || !orders_.plan.folds.empty());
        if (isPiecewise && !batch->output.empty()) break;
    }
    answer_->machine().start(folds_ ? folds_->gatherInto(array_) : array_.open(), bytesRead_);
    return true;
}

void Slurp::addToArray(const Batch& batch) {
    RecordOrigin origin{.file = batch.fileName, .format = nameOf(batch.format)};
    try {
        for (std::string_view entries = batch.output; !entries.empty();) {
            takePlain<FeedEntry>(entries);
            origin.line = takePlain<std::int64_t>(entries);
            origin.number = array_.origins().size();
            takePlain<FeedEntry>(entries);
            array_.add(takePacked(entries).text(), origin);
        }
    } catch (const Error& error) {
        const syntax::Span part = orders_.plan.needsAllRecords.value_or(syntax::Span());
        Error explained = error.saying(fmt::format(
            "{} needs all records at once, and they take more than the memory limit of {} bytes",
            excerpt(part.of(orders_.query.text), 60), workspace_.context.arena.limit()));
        explained.blame(part);
        throw Error(explained);
    }
}

} // namespace simfil
