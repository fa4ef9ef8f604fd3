#pragma once

#include "eval/index/live_rows.hpp"
#include "eval/index/lookup.hpp"

namespace simfil::index {

/// A row that a search proposes. They sort by their numbers, and a sure one before its unsure self.
class Candidate {
public:
    Candidate(RowNumber row, bool isSure) : bits_((row << 1) | (isSure ? 0U : 1U)) {}

    [[nodiscard]] RowNumber row() const { return bits_ >> 1; }
    /// Tells whether the postings prove that the row matched when it was indexed.
    [[nodiscard]] bool isSure() const { return (bits_ & 1U) == 0; }

    auto operator<=>(const Candidate&) const = default;

private:
    std::uint64_t bits_;
};

/// What a search has found. It has each row once, in rising order.
struct Found {
    std::vector<Candidate> rows;
    /// If this is set, the rows include all live rows of the lookup.
    bool isComplete = true;
};

/// Finds the rows of lookups in one state of an index, which must not change meanwhile.
class Searcher {
public:
    Searcher(Storage& storage, Budget& budget, const Manifest& manifest)
        : storage_(storage), budget_(budget), manifest_(manifest), segments_(manifest.segments()),
          live_(storage, manifest), roomForAll_((2 * manifest.rowCount()) + 1024) {}

    /// It gives up, without any rows, if there are about `most` or more.
    Found findAll(const Lookup& lookup, std::optional<std::uint64_t> most = {});
    /// It takes no longer than fetching and testing about so many rows does.
    Found findSome(const Lookup& lookup, std::uint64_t count);
    /// How many postings the lookup's rarest way reads, give or take a block's for each range.
    std::uint64_t estimate(const Lookup& lookup);

private:
    /// When a search gives up.
    struct Bound {
        std::uint64_t rows;
        /// This tells whether the rows found until then are of use.
        bool wantsPart;
    };

    [[nodiscard]] Bound unbounded() const { return {roomForAll_, false}; }
    Found rowsOf(const Lookup& lookup, Bound bound);
    Found rowsOfAll(const std::vector<Lookup>& group, Bound bound);
    void keepThoseOf(const Lookup& part, std::uint64_t postings, std::vector<Candidate>& rows);
    template <typename Visit, typename GoesOn>
    bool visitRows(const Lookup& lookup, Bound bound, const Visit& visit, const GoesOn& goesOn);

    Storage& storage_;
    Budget& budget_;
    const Manifest& manifest_;
    std::vector<Segment> segments_;
    LiveRows live_;
    /// No search gives up at this bound, which only has repeated rows dropped in time.
    std::uint64_t roomForAll_;
};

} // namespace simfil::index
