#include "eval/index/search.hpp"

#include "eval/index/segment_reader.hpp"

#include <bit>

namespace simfil::index {

namespace {

/// Fetching and testing a row takes about as long as reading this many postings.
constexpr std::uint64_t postingsPerRow = 100;
/// Finding a range in a segment takes about as long as reading this many postings.
constexpr std::uint64_t postingsPerSeek = 200;
constexpr std::uint64_t fewestWorthSkipping = 1000;
/// An intersection is done at once if it costs no more than so many times the rows that are asked
/// for, since without it these would be tested in vain.
constexpr std::uint64_t worthOfIntersecting = 8;

/// A bit for each row, shared by rows far apart, so that it may hold too many.
class RowFilter {
public:
    explicit RowFilter(std::uint64_t bits)
        : words_(std::bit_ceil(std::clamp<std::uint64_t>(bits / 64 + 1, 64, 1 << 20))) {}

    void add(RowNumber row) {
        words_[row / 64 & (words_.size() - 1)] |= std::uint64_t{1} << row % 64;
    }
    [[nodiscard]] bool mayHold(RowNumber row) const {
        return (words_[row / 64 & (words_.size() - 1)] >> row % 64 & 1U) != 0;
    }

private:
    std::vector<std::uint64_t> words_;
};

void sortAndDropRepeats(std::vector<Candidate>& rows) {
    if (!std::ranges::is_sorted(rows)) std::ranges::sort(rows);
    const auto areOfOneRow = [](Candidate a, Candidate b) { return a.row() == b.row(); };
    rows.erase(std::ranges::unique(rows, areOfOneRow).begin(), rows.end());
}

/// It may be a few short, but needs no sorting.
std::size_t countDistinct(const std::vector<Candidate>& rows, RowNumber end) {
    RowFilter seen(end);
    std::size_t count = 0;
    for (const Candidate& it : rows) {
        count += seen.mayHold(it.row()) ? 0 : 1;
        seen.add(it.row());
    }
    return count;
}

} // namespace

template <typename Visit, typename GoesOn>
bool Searcher::visitRows(const Lookup& lookup, Bound bound, const Visit& visit,
                         const GoesOn& goesOn) {
    for (const Segment& segment : segments_) {
        SegmentReader reader(storage_, budget_, segment);
        std::optional<std::string_view> reached;
        for (const TermRange& range : lookup.ranges) {
            budget_.spend(16);
            reader.seek(range.from, reached && *reached <= range.from);
            // Format 1 did not note the rows that repeat a member's name.
            const RowNumber firstSure = range.isExact ? manifest_.firstNewRow : numberLimit;
            const auto visitEntry = [&] {
                if (!range.window || range.wants(reader.term()))
                    reader.forEachRow(
                        [&](RowNumber row) { visit(Candidate(row, row >= firstSure)); });
                return goesOn();
            };
            if (!reader.visitBelow(range.to, visitEntry)) return false;
            reached = std::max<std::string_view>(range.from, range.to);
        }
    }
    return std::ranges::all_of(lookup.groups, [&](const std::vector<Lookup>& group) {
        if (!goesOn()) return false;
        const Found found = rowsOfAll(group, bound);
        std::ranges::for_each(found.rows, visit);
        return found.isComplete;
    });
}

Found Searcher::findAll(const Lookup& lookup, std::optional<std::uint64_t> most) {
    Found found = rowsOf(lookup, {most.value_or(roomForAll_), false});
    if (!found.isComplete && !most) failDamaged("it has more rows than it counts");
    return found;
}

Found Searcher::findSome(const Lookup& lookup, std::uint64_t count) {
    return rowsOf(lookup, {count, true});
}

Found Searcher::rowsOf(const Lookup& lookup, Bound bound) {
    std::vector<Candidate> rows;
    const bool areAllLive = manifest_.retiredRows == 0;
    // One row past the bound shows that there are more. What an intersection has found is all kept.
    const std::uint64_t mostKept =
        bound.wantsPart && lookup.groups.empty() ? bound.rows : numberLimit;
    const auto add = [&](Candidate it) {
        if (rows.size() <= mostKept && (areAllLive || live_.mayHold(it.row()))) rows.push_back(it);
    };
    // A row comes once for each of its terms in the ranges, so a full list may only seem so.
    const auto hasRoom = [&] {
        if (rows.size() <= bound.rows) return true;
        if (bound.wantsPart || countDistinct(rows, manifest_.nextRow) > bound.rows / 2)
            return false;
        sortAndDropRepeats(rows);
        return rows.size() <= bound.rows * 3 / 4;
    };
    const bool isComplete =
        visitRows(lookup, bound, add, hasRoom) && (bound.wantsPart || hasRoom());
    if (!isComplete && !bound.wantsPart) return {{}, false};
    sortAndDropRepeats(rows);
    return {std::move(rows), isComplete};
}

/// The rarest comes first. Each of the others is read only if that costs less than the rows it
/// could rule out.
Found Searcher::rowsOfAll(const std::vector<Lookup>& group, Bound bound) {
    if (group.size() == 1) return rowsOf(group[0], bound);
    std::vector<std::pair<std::uint64_t, const Lookup*>> parts;
    std::uint64_t allPostings = 0;
    for (const Lookup& part : group) allPostings += parts.emplace_back(estimate(part), &part).first;
    std::ranges::stable_sort(parts, {}, [](const auto& part) { return part.first; });
    const bool takesPart =
        bound.wantsPart && allPostings / (postingsPerRow * worthOfIntersecting) > bound.rows;
    Found found = rowsOf(*parts[0].second, takesPart ? bound : unbounded());
    for (const auto& [postings, part] : std::span(parts).subspan(1)) {
        if (found.rows.empty()) break;
        if (postings + (part->ranges.size() * postingsPerSeek) <=
            std::max(found.rows.size() * postingsPerRow, fewestWorthSkipping)) {
            keepThoseOf(*part, postings, found.rows);
        } else {
            for (Candidate& it : found.rows) it = {it.row(), false};
        }
    }
    return found;
}

void Searcher::keepThoseOf(const Lookup& part, std::uint64_t postings,
                           std::vector<Candidate>& rows) {
    RowFilter filter(std::min(manifest_.nextRow, (rows.size() + postings / 16) * 64));
    for (const Candidate& it : rows) filter.add(it.row());
    std::vector<Candidate> others;
    const auto add = [&](Candidate it) {
        if (filter.mayHold(it.row())) others.push_back(it);
    };
    const auto keepSmall = [&] {
        if (others.size() > unbounded().rows) sortAndDropRepeats(others);
        return true;
    };
    if (!visitRows(part, unbounded(), add, keepSmall))
        failDamaged("it has more rows than it counts");
    sortAndDropRepeats(others);
    auto other = others.begin();
    auto kept = rows.begin();
    for (const Candidate it : rows) {
        while (other != others.end() && other->row() < it.row()) ++other;
        if (other != others.end() && other->row() == it.row()) *kept++ = std::max(it, *other);
    }
    rows.erase(kept, rows.end());
}

std::uint64_t Searcher::estimate(const Lookup& lookup) {
    // A long list is sampled.
    const std::size_t stride = 1 + (lookup.ranges.size() / 32);
    std::uint64_t postings = lookup.ranges.size();
    for (const Segment& segment : segments_) {
        SegmentReader reader(storage_, budget_, segment);
        for (std::size_t i = 0; i < lookup.ranges.size(); i += stride)
            postings += reader.estimate(lookup.ranges[i].from, lookup.ranges[i].to) * stride;
    }
    for (const std::vector<Lookup>& group : lookup.groups) {
        std::uint64_t rarest = numberLimit;
        for (const Lookup& part : group) rarest = std::min(rarest, estimate(part));
        postings += rarest;
    }
    return postings;
}

} // namespace simfil::index
