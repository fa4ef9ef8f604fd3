#include "sql/index/upkeep.hpp"

#include "eval/index/merge.hpp"
#include "eval/index/posting_buffer.hpp"

namespace simfil::sql {

namespace {

/// A full buffer becomes a segment, so memory does not grow with the table.
constexpr std::size_t fullBuffer = std::size_t{64} << 20;

class IndexWriter {
public:
    /// Outside a trigger, SQLite would keep what a failed statement wrote within a transaction.
    explicit IndexWriter(OpenIndex& open)
        : open_(open), manifest_(open.manifest()), shadows_(open.shadows()),
          budget_(open.connection().session()) {
        budget_.lift();
        manifest_.isWhole = false;
        shadows_.writeManifest(manifest_);
    }

    /// The statement gives keys and documents.
    void addRows(const std::string& select) {
        const auto extractor = std::make_unique<index::TermExtractor>(
            open_.connection().session(), open_.declaration().selection);
        index::PostingBuffer buffer;
        index::RowNumber firstRow = manifest_.nextRow;
        const index::TermExtractor::Sink sink = [&](std::string_view term) {
            buffer.add(term, manifest_.nextRow);
        };
        for (Statement rows(open_.connection().db(), select); rows.step();) {
            shadows_.addRow(manifest_.nextRow, rows.value(0));
            extractor->extract(hostValueOf(rows.value(1)), open_.paths(), sink);
            ++manifest_.nextRow;
            if (buffer.footprint() >= fullBuffer)
                writeSegment(std::exchange(buffer, {}), std::exchange(firstRow, manifest_.nextRow));
        }
        if (manifest_.nextRow > firstRow) writeSegment(buffer, firstRow);
    }

    void retireRows(const std::string& condition) {
        execute(open_.connection().db(), fmt::format("UPDATE {} AS r SET key = NULL WHERE {}",
                                                     shadows_.nameOf("rows"), condition));
        manifest_.retiredRows +=
            static_cast<std::uint64_t>(sqlite3_changes(open_.connection().db()));
    }

    void mergeFrom(std::size_t first) {
        index::mergeSegments(shadows_, budget_, manifest_, first,
                             shadows_.takeRetiredRows(manifest_.segments[first].firstRow));
    }

    void finish() {
        shadows_.writePaths(open_.paths(), manifest_.pathCount);
        manifest_.pathCount = open_.paths().size();
        manifest_.pathChecksum = open_.paths().checksum();
        manifest_.isWhole = true;
        shadows_.writeManifest(manifest_);
    }

private:
    void writeSegment(const index::PostingBuffer& buffer, index::RowNumber firstRow) {
        index::SegmentWriter writer(
            shadows_, {manifest_.nextBlock, 0, firstRow, manifest_.nextRow - firstRow});
        buffer.writeTo(writer);
        manifest_.nextBlock = manifest_.segments.emplace_back(writer.finish()).endBlock();
    }

    OpenIndex& open_;
    index::Manifest& manifest_;
    ShadowTables& shadows_;
    Budget budget_;
};

void fillIndex(OpenIndex& open, const IndexedTable& table) {
    open.startEmpty(table);
    IndexWriter writer(open);
    createTriggers(open.connection().db(), open.name(), table, open.declaration().isManual);
    // Queries find the rows whose key is NULL in the table itself.
    writer.addRows(fmt::format("{} WHERE {} IS NOT NULL", table.selectAll(), table.keyColumn()));
    if (open.manifest().segments.size() > 1) writer.mergeFrom(0);
    writer.finish();
}

} // namespace

void createIndex(OpenIndex& open) {
    const IndexedTable table = IndexedTable::describe(
        open.connection().db(), {open.name().schema, open.declaration().table},
        open.declaration().column);
    open.shadows().create();
    fillIndex(open, table);
}

void rebuildIndex(OpenIndex& open) {
    open.shadows().refuseLaterFormat();
    const IndexedTable table = open.intendedTable();
    open.shadows().clear();
    dropTriggers(open.connection().db(), open.name());
    fillIndex(open, table);
}

void refreshIndex(OpenIndex& open) {
    open.load();
    ShadowTables& shadows = open.shadows();
    if (!StatementUse(shadows.kept("SELECT 1 FROM {changes}"))->step()) return;
    const IndexedTable& table = open.table();
    if (const auto unnoted = open.selectUnnotedKeys())
        execute(open.connection().db(),
                fmt::format("INSERT INTO {} {}", shadows.nameOf("changes"), *unnoted));
    IndexWriter writer(open);
    writer.retireRows(fmt::format("key IN (SELECT key FROM {})", shadows.nameOf("changes")));
    writer.addRows(fmt::format("SELECT {}, {} FROM {} c CROSS JOIN {} t WHERE {}",
                               table.keyColumn(), table.documentColumn(), shadows.nameOf("changes"),
                               table.name.quoted(), table.keyIs("c.key")));
    shadows.kept("DELETE FROM {changes}").run();
    if (const auto first = index::firstToMerge(open.manifest())) {
        // A row that REPLACE deletes for another unique column fires no trigger.
        if (*first == 0)
            writer.retireRows(
                fmt::format("key IS NOT NULL AND NOT EXISTS (SELECT 1 FROM {} t WHERE {})",
                            table.name.quoted(), table.keyIs("r.key")));
        writer.mergeFrom(*first);
    }
    writer.finish();
}

} // namespace simfil::sql
