#include "sql/index/proposal.hpp"
#include "eval/index/segment_writer.hpp"

namespace simfil::sql {

namespace {

/// Finding so many rows takes little longer than finding one.
constexpr std::uint64_t firstPart = 256;
/// Each part is found from the start again, so they grow fast.
constexpr std::uint64_t growthOfParts = 16;
/// Looking up a row takes about as long as counting so many.
constexpr std::uint64_t countedPerLookedUp = 64;

/// Fetching a row by its key takes two or three times as long as passing it in a scan.
std::uint64_t mostWorthFetching(const index::Manifest& manifest) {
    // The retired rows of format 1 show only when their keys are looked up.
    return std::max<std::uint64_t>(manifest.liveRowCount() * 3 / 10, 256) +
           (manifest.hasRowsOfFormat1() ? manifest.retiredRows : 0);
}

} // namespace

Proposal::Proposal(OpenIndex& open, std::shared_ptr<const OpenIndex::Plan> plan,
                   bool needsDocuments)
    : open_(open), plan_(std::move(plan)), manifest_(open.manifest()),
      budget_(open.connection().session()), searcher_(open.shadows(), budget_, manifest_),
      nextPart_(firstPart), mayGiveWayToScan_(needsDocuments || !plan_->condition.isExact ||
                                              manifest_.hasRowsOfFormat1()) {
    budget_.lift();
    if (std::optional<NotedRows> noted = readNotedRows(open, mostWorthFetching(manifest_))) {
        noted_ = std::make_unique<NotedRows>(std::move(*noted));
        settled_ = std::move(noted_->numbers);
    }
}

std::vector<index::Candidate> Proposal::newOnesOf(index::Found found) {
    isComplete_ = found.isComplete;
    auto known = settled_.begin();
    if (!settled_.empty()) {
        std::erase_if(found.rows, [&](const index::Candidate& it) {
            while (known != settled_.end() && *known < it.row()) ++known;
            return known != settled_.end() && *known == it.row();
        });
    }
    if (isComplete_) return std::move(found.rows);
    const auto before = std::ssize(settled_);
    std::ranges::transform(found.rows, std::back_inserter(settled_), &index::Candidate::row);
    std::ranges::inplace_merge(settled_, settled_.begin() + before);
    return std::move(found.rows);
}

std::optional<std::vector<index::Candidate>> Proposal::findMore(bool mayScan) {
    const std::uint64_t part = std::exchange(nextPart_, nextPart_ * growthOfParts);
    if (part > firstPart && part * growthOfParts > manifest_.liveRowCount())
        return findRest(mayScan);
    return newOnesOf(searcher_.findSome(*plan_->lookup, part));
}

std::optional<std::vector<index::Candidate>> Proposal::findRest(bool mayScan) {
    const auto most =
        mayScan && mayGiveWayToScan_ ? std::optional(mostWorthFetching(manifest_)) : std::nullopt;
    index::Found found = searcher_.findAll(*plan_->lookup, most);
    return found.isComplete ? std::optional(newOnesOf(std::move(found))) : std::nullopt;
}

std::vector<index::Candidate> Proposal::findRestUntimed() {
    Session untimed;
    Budget budget(untimed);
    budget.lift();
    return newOnesOf(index::Searcher(open_.shadows(), budget, manifest_).findAll(*plan_->lookup));
}

std::uint64_t Proposal::rowsWorthWalking(bool hasBounds) {
    const index::Found some = searcher_.findSome(*plan_->lookup, 32);
    if (some.isComplete && some.rows.size() <= 32) return 0;
    const std::uint64_t rows = manifest_.liveRowCount();
    const std::uint64_t matches =
        some.isComplete
            ? some.rows.size()
            : std::min(std::max(searcher_.estimate(*plan_->lookup), some.rows.size()), rows);
    // Testing a row takes half as long as finding a candidate's key. Without bounds, a walk is
    // begun only if it is likely to meet a page of matches in that time.
    return hasBounds || matches >= (10 * rows) / std::max<std::uint64_t>(matches, 1) ? 2 * matches
                                                                                     : 0;
}

Proposal::Trust Proposal::trustFor(std::size_t rows) {
    // A statement that writes may be between a change of a row and the trigger that notes it.
    if (!trust_) {
        trust_ = !plan_->condition.isExact || isWriting(open_.db())     ? Trust::None
                 : isProvenToHaveLostNone(open_, !noted().keys.empty()) ? Trust::Whole
                                                                        : Trust::IfStillThere;
    }
    const bool isWorthCounting = rows > 2 * index::SegmentWriter::fullBlock &&
                                 rows * countedPerLookedUp > manifest_.liveRowCount();
    if (trust_ == Trust::IfStillThere && isWorthCounting && !std::exchange(hasCounted_, true) &&
        hasLostNoRows(open_))
        trust_ = Trust::Whole;
    return *trust_;
}

std::string planInWords(OpenIndex& open, Query& query) {
    open.load();
    if (!open.isWatching()) return "scan the table, because " + open.whyOutOfDate();
    const std::shared_ptr<const OpenIndex::Plan> plan = open.planFor(query);
    const std::string condition = inWords(plan->condition);
    if (!plan->lookup) {
        return plan->condition.isAlways()
                   ? "scan the table, because the query requires nothing that can be looked up"
                   : "scan the table, because there is too much to look up for: " + condition;
    }
    Proposal proposal(open, plan, true);
    if (!proposal.isWorthwhile())
        return "scan the table, because many rows have changed since the last refresh";
    const bool walks = proposal.rowsWorthWalking(false) > 0;
    std::optional<std::vector<index::Candidate>> rows = proposal.findRest(true);
    const bool areMany = !rows;
    if (areMany && plan->condition.isExact) rows = proposal.findRest(false);
    std::vector<index::Candidate> found = std::move(rows).value_or(std::vector<index::Candidate>());
    if (open.manifest().hasRowsOfFormat1())
        std::erase_if(
            found, [&](const index::Candidate& it) { return !open.shadows().keyOfRow(it.row()); });
    const auto unsure = std::ranges::count(found, false, &index::Candidate::isSure);
    std::string shortcuts = walks ? "; a page by key walks the table" : "";
    if (unsure < std::ssize(found))
        shortcuts +=
            "; a count or the keys alone need " +
            (unsure == 0 ? "no document" : fmt::format("only {} of the documents", unsure));
    const std::uint64_t live = open.manifest().liveRowCount();
    if (areMany || (found.size() > 1 && found.size() >= live)) {
        return fmt::format("scan the table, because many rows meet this, or hold it where the "
                           "index does not reach: {}{}{}",
                           condition, shortcuts,
                           open.paths().size() < index::Paths::mostPaths
                               ? ""
                               : "; the index has no room for more paths, and only a rebuild frees "
                                 "those of deleted rows");
    }
    return fmt::format(
        "look up in the index: {}{}; then test {} of {} rows{}", condition, shortcuts, found.size(),
        live,
        proposal.noted().count > 0
            ? fmt::format(", and {} changed since the last refresh", proposal.noted().count)
            : "");
}

} // namespace simfil::sql
