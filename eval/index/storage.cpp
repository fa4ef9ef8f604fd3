// A manifest is varints, sealed with the place 0:
//
//   1 (0 during a change), nextRow, nextBlock, retiredRows, pathCount, pathChecksum
//   firstNewRow, nextToSweep, provenSchema, then the length and bytes of the table and the column
//   for each run: its segment and the count of its inputs; if it has some, its postings, and then
//                 each input with its takenBlocks and takenEntries
//
// A segment is firstBlock, blockCount, firstRow, rowCount. Format 1 lacks the second line, and has
// only the segment for each run.
#include "eval/index/storage.hpp"

#include <algorithm>

namespace simfil::index {

namespace {

/// A merge can spell rows in more bytes, and ends a block with each slice; never by this much.
constexpr std::uint64_t mostGrowthInMerge = 8;
/// Sums of counts below this cannot overflow.
constexpr std::uint64_t mostBlocks = std::uint64_t{1} << 40;

void appendAll(std::string& bytes, std::initializer_list<std::uint64_t> numbers) {
    for (const std::uint64_t number : numbers) appendVarint(bytes, number);
}

void appendSegment(std::string& bytes, const Segment& segment) {
    appendAll(bytes, {segment.firstBlock, segment.blockCount, segment.firstRow, segment.rowCount});
}

Segment takeSegment(std::string_view& bytes) {
    return {takeVarint(bytes), takeVarint(bytes), takeVarint(bytes), takeVarint(bytes)};
}

Run takeRun(std::string_view& bytes, std::int64_t format) {
    Run run{takeSegment(bytes)};
    const std::uint64_t inputCount = format > 1 ? takeVarint(bytes) : 0;
    if (inputCount > 0) run.postings = takeVarint(bytes);
    while (run.inputs.size() < inputCount) {
        Segment& input = run.inputs.emplace_back(takeSegment(bytes));
        input.takenBlocks = takeVarint(bytes);
        input.takenEntries = takeVarint(bytes);
    }
    return run;
}

void checkRuns(const Manifest& manifest) {
    for (const Segment& segment : manifest.segments()) {
        if (segment.blockCount > mostBlocks || segment.takenBlocks > segment.blockCount ||
            segment.endBlock() > manifest.nextBlock)
            failDamaged("a segment lies outside the index");
    }
    RowNumber end = 0;
    for (const Run& run : manifest.runs) {
        for (const Segment& segment : run.isMerging() ? run.inputs : std::vector{run.segment}) {
            if (segment.firstRow < end) failDamaged("the segments overlap");
            end = segment.firstRow + segment.rowCount;
        }
        if (end > manifest.nextRow || run.segment.rowCount > run.rowCount() ||
            (run.isMerging() && run.segment.firstRow != run.inputs[0].firstRow))
            failDamaged("the segments overlap");
    }
}

} // namespace

std::uint64_t Run::rowCount() const {
    std::uint64_t count = isMerging() ? 0 : segment.rowCount;
    for (const Segment& input : inputs) count += input.rowCount;
    return count;
}

BlockId Run::endOfReservedBlocks() const {
    BlockId end = segment.firstBlock;
    for (const Segment& input : inputs) end += mostGrowthInMerge * input.blockCount;
    return end;
}

std::uint64_t Manifest::rowCount() const {
    std::uint64_t count = 0;
    for (const Run& run : runs) count += run.rowCount();
    return count;
}

std::uint64_t Manifest::liveRowCount() const {
    return rowCount() - std::min(rowCount(), retiredRows);
}

std::vector<Segment> Manifest::segments() const {
    std::vector<Segment> all;
    for (const Run& run : runs) {
        all.push_back(run.segment);
        all.insert(all.end(), run.inputs.begin(), run.inputs.end());
    }
    return all;
}

std::string Manifest::encoded() const {
    std::string bytes;
    appendAll(bytes, {isWhole ? 1U : 0U, nextRow, nextBlock, retiredRows, pathCount, pathChecksum,
                      firstNewRow, nextToSweep, provenSchema});
    for (const std::string* name : {&table, &column}) {
        appendVarint(bytes, name->size());
        bytes += *name;
    }
    for (const Run& run : runs) {
        appendSegment(bytes, run.segment);
        appendVarint(bytes, run.inputs.size());
        if (run.isMerging()) appendVarint(bytes, run.postings);
        for (const Segment& input : run.inputs) {
            appendSegment(bytes, input);
            appendAll(bytes, {input.takenBlocks, input.takenEntries});
        }
    }
    seal(bytes, 0);
    return bytes;
}

Manifest Manifest::decoded(std::string_view bytes, std::int64_t format) {
    bytes = unsealed(bytes, 0);
    const auto next = [&] { return takeVarint(bytes); };
    Manifest manifest{next() == 1, next(), next(), next(), next(), next()};
    manifest.firstNewRow = format > 1 ? next() : manifest.nextRow;
    if (format > 1) {
        manifest.nextToSweep = next();
        manifest.provenSchema = next();
        manifest.table = takeBytes(bytes, next());
        manifest.column = takeBytes(bytes, next());
    }
    while (!bytes.empty()) manifest.runs.push_back(takeRun(bytes, format));
    checkRuns(manifest);
    return manifest;
}

} // namespace simfil::index
