#include "eval/index/search.hpp"

#include "eval/index/segment_reader.hpp"

#include <bit>

namespace simfil::index {

namespace {

/// Fetching and testing a row takes about as long as reading this many postings.
constexpr std::uint64_t postingsPerRow = 100;
/// And finding a range in a segment as long as this many.
constexpr std::uint64_t postingsPerSeek = 200;

using RowNumbers = std::vector<RowNumber>;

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

void sortAndDropRepeats(RowNumbers& rows) {
    if (!std::ranges::is_sorted(rows)) std::ranges::sort(rows);
    rows.erase(std::ranges::unique(rows).begin(), rows.end());
}

class Searcher {
public:
    Searcher(Storage& storage, Budget& budget, const Manifest& manifest)
        : storage_(storage), budget_(budget), manifest_(manifest) {}

    std::optional<RowNumbers> rowsOf(const Lookup& lookup, std::uint64_t most) {
        RowNumbers rows;

        // A row comes once for each of its terms in the ranges, so a full list may only seem so.
        const auto hasRoom = [&] {
            if (rows.size() <= most) return true;
            if (countDistinct(rows) > most / 2) return false;
            sortAndDropRepeats(rows);
            return rows.size() <= most * 3 / 4;
        };
        if (!visitRows(lookup, most, [&](RowNumber row) { rows.push_back(row); }, hasRoom))
            return std::nullopt;
        sortAndDropRepeats(rows);
        return rows;
    }

private:
    /// Perhaps a few short, but without sorting.
    [[nodiscard]] std::size_t countDistinct(const RowNumbers& rows) const {
        RowFilter seen(manifest_.nextRow);
        std::size_t count = 0;
        for (const RowNumber row : rows) {
            count += seen.mayHold(row) ? 0 : 1;
            seen.add(row);
        }
        return count;
    }

    template <typename Visit, typename GoesOn>
    bool visitRows(const Lookup& lookup, std::uint64_t most, const Visit& visit,
                   const GoesOn& goesOn) {
        for (const Segment& segment : manifest_.segments) {
            SegmentReader reader(storage_, budget_, segment);
            std::optional<std::string_view> reached;
            for (const TermRange& range : lookup.ranges) {
                budget_.spend(16);
                reader.seek(range.from, reached && *reached <= range.from);
                const auto visitEntry = [&] {
                    if (!range.window || range.wants(reader.term())) reader.forEachRow(visit);
                    return goesOn();
                };
                if (!reader.visitBelow(range.to, visitEntry)) return false;
                reached = std::max<std::string_view>(range.from, range.to);
            }
        }
        for (const std::vector<Lookup>& group : lookup.groups) {
            const std::optional<RowNumbers> rows = rowsOfAll(group, most);
            if (rows) std::ranges::for_each(*rows, visit);
            if (!rows || !goesOn()) return false;
        }
        return true;
    }

    /// The rarest comes first. Each of the others is read only if that costs less than the rows it
    /// could rule out.
    std::optional<RowNumbers> rowsOfAll(const std::vector<Lookup>& group, std::uint64_t most) {
        std::vector<std::pair<std::uint64_t, const Lookup*>> parts;
        parts.reserve(group.size());
        for (const Lookup& part : group) parts.emplace_back(estimate(part), &part);
        std::ranges::stable_sort(parts, {}, [](const auto& part) { return part.first; });
        const std::uint64_t mostAtFirst = std::max(most, manifest_.rowCount());
        std::optional<RowNumbers> rows =
            rowsOf(*parts[0].second, parts.size() > 1 ? mostAtFirst : most);
        for (const auto& [postings, part] : std::span(parts).subspan(1)) {
            if (!rows || rows->empty()) break;
            if (postings + (part->ranges.size() * postingsPerSeek) >
                std::max(rows->size() * postingsPerRow, fewestWorthSkipping))
                continue;
            RowFilter filter(std::min(manifest_.nextRow - manifest_.segments[0].firstRow,
                                      (postings + 1000) * 64));
            if (!visitRows(
                    *part, mostAtFirst, [&](RowNumber row) { filter.add(row); },
                    [] { return true; }))
                continue;
            std::erase_if(*rows, [&](RowNumber row) { return !filter.mayHold(row); });
        }
        if (rows && rows->size() > most) return std::nullopt;
        return rows;
    }

    std::uint64_t estimate(const Lookup& lookup) {
        // Of a long list, a sample.
        const std::size_t stride = 1 + (lookup.ranges.size() / 32);
        std::uint64_t postings = lookup.ranges.size();
        for (const Segment& segment : manifest_.segments) {
            SegmentReader reader(storage_, budget_, segment);
            for (std::size_t i = 0; i < lookup.ranges.size(); i += stride) {
                postings += reader.estimate(lookup.ranges[i].from, lookup.ranges[i].to) * stride;
            }
        }
        for (const std::vector<Lookup>& group : lookup.groups) {
            std::uint64_t rarest = numberLimit;
            for (const Lookup& part : group) rarest = std::min(rarest, estimate(part));
            postings += rarest;
        }
        return postings;
    }

    static constexpr std::uint64_t fewestWorthSkipping = 1000;

    Storage& storage_;
    Budget& budget_;
    const Manifest& manifest_;
};

} // namespace

std::optional<std::vector<RowNumber>> findRows(const Lookup& lookup, Storage& storage,
                                               Budget& budget, const Manifest& manifest,
                                               std::uint64_t most) {
    return Searcher(storage, budget, manifest).rowsOf(lookup, most);
}

} // namespace simfil::index
