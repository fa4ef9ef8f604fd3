#include "sql/index/index_writer.hpp"

#include "sql/index/noted_rows.hpp"

namespace simfil::sql {

namespace {

constexpr std::int64_t rowsPerSweep = 64;
/// A sweep must outrun the rows that are added, or it would never come back to the first. It goes
/// faster while it finds many.
constexpr int fewestSweeps = 3;
constexpr int mostSweeps = 12;

} // namespace

IndexWriter::IndexWriter(OpenIndex& open)
    : open_(open), manifest_(open.manifest()), shadows_(open.shadows()), budget_(untimed_),
      live_(shadows_, manifest_), merger_(shadows_, budget_, manifest_, live_),
      firstOfSegment_(manifest_.nextRow) {
    budget_.lift();
    manifest_.isWhole = false;
    manifest_.table = open.table().name.table;
    manifest_.column = open.table().column;
    shadows_.writeManifest(manifest_);
}

void IndexWriter::addRow(const RowKey& key) {
    shadows_.addRow(manifest_.nextRow, key);
    live_.set(manifest_.nextRow++, true);
}

void IndexWriter::retireRow(index::RowNumber row) {
    live_.set(row, false);
    shadows_.eraseRow(row);
    ++manifest_.retiredRows;
}

std::uint64_t IndexWriter::addSegment(const index::PostingBuffer& postings) {
    const index::RowNumber first = std::exchange(firstOfSegment_, manifest_.nextRow);
    if (first == manifest_.nextRow) return 0;
    index::SegmentWriter writer(shadows_,
                                {manifest_.nextBlock, 0, first, manifest_.nextRow - first});
    postings.writeTo(writer);
    const index::Segment segment = writer.finish();
    manifest_.runs.push_back({segment});
    manifest_.nextBlock = segment.endBlock();
    return segment.blockCount;
}

void IndexWriter::forgetRetiredRowsOfFormat1() {
    std::vector<index::RowNumber> rows;
    for (const StatementUse retired(
             shadows_.kept("SELECT id FROM {rows} WHERE key IS NULL LIMIT 256"));
         retired->step();)
        rows.push_back(static_cast<index::RowNumber>(retired->integer(0)));
    for (const index::RowNumber row : rows) {
        live_.set(row, false);
        shadows_.eraseRow(row);
    }
}

std::size_t IndexWriter::sweepSome() {
    const IndexedTable& table = open_.table();
    std::vector<index::RowNumber> lost;
    std::int64_t seen = 0;
    {
        const auto rows = open_.statements().lend(fmt::format(
            "SELECT r.id, EXISTS (SELECT 1 FROM {} t WHERE {}) FROM {} r WHERE r.id >= ? AND "
            "+r.key NOT NULL "
            "ORDER BY r.id LIMIT {}",
            table.name.quoted(), table.keyIs("r.key"), shadows_.nameOf("rows"), rowsPerSweep));
        rows->bind(1, static_cast<std::int64_t>(manifest_.nextToSweep));
        for (; rows->step(); ++seen) {
            const auto row = static_cast<index::RowNumber>(rows->integer(0));
            if (row >= manifest_.nextRow)
                index::failDamaged("a row has a number that was never given");
            if (rows->integer(1) == 0) lost.push_back(row);
            manifest_.nextToSweep = row + 1;
        }
    }
    for (const index::RowNumber row : lost) retireRow(row);
    if (seen < rowsPerSweep) manifest_.nextToSweep = 1;
    return lost.size();
}

void IndexWriter::sweep() {
    if (manifest_.hasRowsOfFormat1()) forgetRetiredRowsOfFormat1();
    const std::uint64_t mark = schemaMark(open_);
    if (mark != 0 && mark == manifest_.provenSchema) return;
    const bool wasProven = std::exchange(manifest_.provenSchema, 0) != 0;
    for (int sweeps = 1; sweeps <= mostSweeps; ++sweeps) {
        const bool foundMany = sweepSome() * 8 >= rowsPerSweep;
        if (manifest_.nextToSweep == 1 || (!foundMany && sweeps >= fewestSweeps)) break;
    }
    // Counting reads the whole table, so it is done once after a change of the schema or a sweep.
    if ((wasProven || manifest_.nextToSweep == 1) && mark != 0 && !open_.canLoseRowsUnnoticed() &&
        hasLostNoRows(open_))
        manifest_.provenSchema = mark;
}

void IndexWriter::noteThatNoRowIsLost() {
    manifest_.provenSchema = open_.canLoseRowsUnnoticed() ? 0 : schemaMark(open_);
}

void IndexWriter::finish() {
    live_.store();
    shadows_.writePaths(open_.paths(), manifest_.pathCount);
    manifest_.pathCount = open_.paths().size();
    manifest_.pathChecksum = open_.paths().checksum();
    manifest_.isWhole = true;
    shadows_.writeManifest(manifest_);
}

} // namespace simfil::sql
