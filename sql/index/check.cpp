#include "eval/index/live_rows.hpp"
#include "eval/index/segment_reader.hpp"
#include "sql/index/noted_rows.hpp"
#include "sql/index/upkeep.hpp"

namespace simfil::sql {

namespace {

/// The hashes of all postings are summed, so their order does not matter.
std::uint64_t postingHash(std::uint64_t termHash, index::RowNumber row) {
    const std::uint64_t mixed = (termHash ^ row) * 0x9E3779B97F4A7C15U;
    return (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93U;
}

std::uint64_t termHash(std::string_view term) { return std::hash<std::string_view>()(term); }

/// Compares each table of a loaded index with the others, and with the user's. It writes nothing.
class IndexCheck {
public:
    explicit IndexCheck(OpenIndex& open)
        : open_(open), shadows_(open.shadows()), manifest_(open.manifest()),
          live_(shadows_, manifest_), budget_(open.connection().session()) {
        budget_.lift();
    }

    void run() {
        checkNoRowIsMissing();
        addRowsOfTable();
        std::uint64_t blocks = 0;
        for (const index::Segment& segment : manifest_.segments()) {
            subtractPostings(segment);
            blocks += segment.blockCount - segment.takenBlocks;
        }
        if (difference_ != 0)
            index::failDamaged("some rows hold other values than it has for them");
        if (countOf("SELECT count(*) FROM {directory}") != blocks ||
            countOf("SELECT count(*) FROM {blocks} WHERE id >= 0") != blocks)
            index::failDamaged("it has blocks that belong to no segment");
        const std::uint64_t rows = countOf("SELECT count(key) FROM {rows}");
        if (rows != manifest_.liveRowCount() || rows != live_.count(0, manifest_.nextRow))
            index::failDamaged("its rows are miscounted");
        if (isProvenToHaveLostNone(open_, countOf("SELECT count(*) FROM {changes}") > 0) &&
            !hasLostNoRows(open_))
            index::failDamaged("it has rows that are not in the table");
    }

private:
    std::uint64_t countOf(const char* select) {
        const StatementUse count(shadows_.kept(select));
        return count->step() ? static_cast<std::uint64_t>(count->integer(0)) : 0;
    }

    void checkNoRowIsMissing() {
        const IndexedTable& table = open_.table();
        const auto unnoted = selectUnnotedKeys(open_);
        Statement missing(
            open_.db(),
            fmt::format(
                "SELECT {0} FROM {1} t WHERE {0} IS NOT NULL AND NOT EXISTS (SELECT 1 FROM {2} "
                "r WHERE r.key = +{0}) AND NOT EXISTS (SELECT 1 FROM {3} c WHERE c.key = +{0}){4}",
                table.keyColumn(), table.name.quoted(), shadows_.nameOf("rows"),
                shadows_.nameOf("changes"), unnoted ? " EXCEPT " + *unnoted : ""));
        if (missing.step())
            index::failDamaged(
                fmt::format("the row with key {} is missing", describeKey(missing.value(0))));
    }

    void addRowsOfTable() {
        const IndexedTable& table = open_.table();
        const auto extractor = std::make_unique<index::TermExtractor>(
            open_.connection().session(), open_.declaration().selection);
        std::vector<std::uint64_t> terms;
        for (Statement rows(
                 open_.db(),
                 fmt::format("SELECT r.id, {} IS NULL OR r.key IN (SELECT key FROM {}), {} "
                             "FROM {} r LEFT JOIN {} t ON {} WHERE +r.key NOT NULL ORDER BY r.id",
                             table.keyColumn(), shadows_.nameOf("changes"), table.documentColumn(),
                             shadows_.nameOf("rows"), table.name.quoted(), table.keyIs("r.key")));
             rows.step(); terms.clear()) {
            const auto row = static_cast<index::RowNumber>(rows.integer(0));
            if (!live_.holds(row)) index::failDamaged("the map of its rows lacks one");
            const bool isOutdated = rows.integer(1) != 0;
            if (!isOutdated) extractor->extract(hostValueOf(rows.value(2)), open_.paths());
            if (isOutdated || (row < manifest_.firstNewRow && extractor->differsFromFormat1())) {
                unchecked_.push_back(row);
                continue;
            }
            extractor->forEachTerm([&](std::string_view term) { terms.push_back(termHash(term)); });
            std::ranges::sort(terms);
            terms.erase(std::ranges::unique(terms).begin(), terms.end());
            for (const std::uint64_t term : terms) difference_ += postingHash(term, row);
        }
    }

    /// It gives the count of postings that the block's line in the directory has before it.
    std::uint64_t lineOf(const index::Segment& segment, index::BlockId block,
                         std::string_view firstTerm) {
        const StatementUse line(shadows_.kept(
            "SELECT postings FROM {directory} WHERE segment = ? AND block = ? AND term = ?"));
        line->bind(1, static_cast<std::int64_t>(segment.firstBlock));
        line->bind(2, static_cast<std::int64_t>(block));
        line->bindBlob(3, firstTerm);
        if (!line->step()) index::failDamaged("the directory lacks a block");
        return static_cast<std::uint64_t>(line->integer(0));
    }

    void subtractPostings(index::Segment segment) {
        // The entries that a merge has moved still count in the directory.
        std::uint64_t moved = std::exchange(segment.takenEntries, 0);
        std::optional<std::uint64_t> postings =
            segment.takenBlocks == 0 ? std::optional<std::uint64_t>(0) : std::nullopt;
        index::BlockId block = segment.startBlock();
        bool startsBlock = true;
        std::string previous;
        for (index::SegmentReader reader(shadows_, budget_, segment); reader.next();
             startsBlock = reader.isAtEndOfBlock()) {
            if (reader.term() < previous) index::failDamaged("the terms are out of order");
            previous = reader.term();
            std::uint64_t count =
                startsBlock ? lineOf(segment, block++, previous) : postings.value_or(0);
            if (count != postings.value_or(count))
                index::failDamaged("the directory miscounts its postings");
            const std::uint64_t term = termHash(previous);
            reader.forEachRow([&](index::RowNumber row) {
                ++count;
                if (moved == 0 && live_.holds(row) && !std::ranges::binary_search(unchecked_, row))
                    difference_ -= postingHash(term, row);
            });
            postings = count;
            moved -= moved > 0 ? 1 : 0;
        }
    }

    OpenIndex& open_;
    ShadowTables& shadows_;
    const index::Manifest& manifest_;
    index::LiveRows live_;
    Budget budget_;
    /// The postings of these rows need not agree with the table. They rise.
    std::vector<index::RowNumber> unchecked_;
    /// It is the sum for the table's rows, less that for the postings.
    std::uint64_t difference_ = 0;
};

} // namespace

void checkIndex(OpenIndex& open) {
    open.load();
    open.requireWatching();
    // The paths in memory say nothing of those that are stored.
    index::Paths stored;
    open.shadows().readPaths(stored);
    if (stored.checksum() != open.manifest().pathChecksum)
        index::failDamaged("its paths do not match their checksum");
    IndexCheck(open).run();
}

} // namespace simfil::sql
