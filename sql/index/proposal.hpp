#pragma once

#include "eval/index/search.hpp"
#include "sql/index/noted_rows.hpp"

namespace simfil::sql {

/// The rows that a loaded index proposes for a query, found in ever larger parts so that a
/// statement pays for what it takes. The index must not change while it is in use.
///
/// Each part is searched from the start again, and the rows in `settled_` are taken out of it. Once
/// `isComplete_` is set, all candidates have been given.
class Proposal {
public:
    /// How far a sure candidate can be relied on.
    enum class Trust : std::uint8_t { None, IfStillThere, Whole };

    /// The plan must have a lookup. Where documents are not needed, no scan is better than it.
    Proposal(OpenIndex& open, std::shared_ptr<const OpenIndex::Plan> plan, bool needsDocuments);
    Proposal(const Proposal&) = delete;
    Proposal& operator=(const Proposal&) = delete;

    /// Gives false if so many rows are noted that a scan is faster.
    [[nodiscard]] bool isWorthwhile() const { return noted_ != nullptr; }
    /// It must be worthwhile.
    [[nodiscard]] NotedRows& noted() { return *noted_; }
    [[nodiscard]] bool mayGiveWayToScan() const { return mayGiveWayToScan_ && !isComplete_; }
    /// Gives false if the stored index is no longer the one that it began with.
    [[nodiscard]] bool isOfPresentIndex() const {
        return open_.shadows().readManifest().encoded() == manifest_.encoded();
    }
    [[nodiscard]] bool isComplete() const { return isComplete_; }

    /// Each gives rows that are not noted and were not given before, rising. They give nothing if a
    /// scan is faster than the rest.
    std::optional<std::vector<index::Candidate>> findMore(bool mayScan);
    std::optional<std::vector<index::Candidate>> findRest(bool mayScan);
    /// Works as `findRest` does, but without a time limit, for a write that must not fail.
    std::vector<index::Candidate> findRestUntimed();

    /// How many rows of the table are worth testing in the order of their keys before all
    /// candidates are found and sorted instead.
    std::uint64_t rowsWorthWalking(bool hasBounds);
    /// So many rows are about to be given. Proving more takes longer, and pays for more rows.
    Trust trustFor(std::size_t rows);

private:
    std::vector<index::Candidate> newOnesOf(index::Found found);

    OpenIndex& open_;
    std::shared_ptr<const OpenIndex::Plan> plan_;
    /// It is a copy, since other statements load the index anew.
    index::Manifest manifest_;
    Budget budget_;
    index::Searcher searcher_;
    std::unique_ptr<NotedRows> noted_;
    /// These rows are noted or were given. They rise.
    std::vector<index::RowNumber> settled_;
    std::uint64_t nextPart_;
    bool isComplete_ = false;
    bool mayGiveWayToScan_;
    std::optional<Trust> trust_;
    bool hasCounted_ = false;
};

std::string planInWords(OpenIndex& open, Query& query);

} // namespace simfil::sql
