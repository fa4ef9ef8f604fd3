#include "eval/index/segment_reader.hpp"
#include "sql/index/upkeep.hpp"

namespace simfil::sql {

namespace {

/// Summed over all postings, in any order.
std::uint64_t postingHash(std::uint64_t termHash, index::RowNumber row) {
    const std::uint64_t mixed = (termHash ^ row) * 0x9E3779B97F4A7C15U;
    return (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93U;
}

std::uint64_t termHash(std::string_view term) { return std::hash<std::string_view>()(term); }

void checkNoRowIsMissing(OpenIndex& open) {
    const IndexedTable& table = open.table();
    const auto unnoted = open.selectUnnotedKeys();
    Statement missing(
        open.connection().db(),
        fmt::format(
            "SELECT {0} FROM {1} t WHERE {0} IS NOT NULL AND NOT EXISTS (SELECT 1 FROM {2} "
            "r WHERE r.key = +{0}) AND NOT EXISTS (SELECT 1 FROM {3} c WHERE c.key = +{0}){4}",
            table.keyColumn(), table.name.quoted(), open.shadows().nameOf("rows"),
            open.shadows().nameOf("changes"), unnoted ? " EXCEPT " + *unnoted : ""));
    if (missing.step())
        index::failDamaged(
            fmt::format("the row with key {} is missing", describeKey(missing.value(0))));
}

/// Also gives the rows that are changed or gone, whose postings say nothing.
std::uint64_t sumOfTable(OpenIndex& open, std::vector<index::RowNumber>& outdated) {
    const IndexedTable& table = open.table();
    const auto extractor = std::make_unique<index::TermExtractor>(open.connection().session(),
                                                                  open.declaration().selection);
    std::vector<std::uint64_t> terms;
    const index::TermExtractor::Sink sink = [&](std::string_view term) {
        terms.push_back(termHash(term));
    };
    std::uint64_t sum = 0;
    for (Statement rows(open.connection().db(),
                        fmt::format("SELECT r.id, {} IS NULL OR r.key IN (SELECT key FROM {}), {} "
                                    "FROM {} r LEFT JOIN {} t ON {} ORDER BY r.id",
                                    table.keyColumn(), open.shadows().nameOf("changes"),
                                    table.documentColumn(), open.shadows().nameOf("rows"),
                                    table.name.quoted(), table.keyIs("r.key")));
         rows.step(); terms.clear()) {
        const auto row = static_cast<index::RowNumber>(rows.integer(0));
        if (rows.integer(1) != 0) {
            outdated.push_back(row);
            continue;
        }
        extractor->extract(hostValueOf(rows.value(2)), open.paths(), sink);
        std::ranges::sort(terms);
        terms.erase(std::ranges::unique(terms).begin(), terms.end());
        for (const std::uint64_t term : terms) sum += postingHash(term, row);
    }
    return sum;
}

} // namespace

void checkIndex(OpenIndex& open) {
    open.load();
    checkNoRowIsMissing(open);
    std::vector<index::RowNumber> outdated;
    std::uint64_t difference = sumOfTable(open, outdated);
    Budget budget(open.connection().session());
    budget.lift();
    for (const index::Segment& segment : open.manifest().segments) {
        for (index::SegmentReader reader(open.shadows(), budget, segment); reader.next();) {
            const std::uint64_t term = termHash(reader.term());
            reader.forEachRow([&](index::RowNumber row) {
                if (!std::ranges::binary_search(outdated, row))
                    difference -= postingHash(term, row);
            });
        }
    }
    if (difference != 0) index::failDamaged("some rows hold other values than it has for them");
}

} // namespace simfil::sql
