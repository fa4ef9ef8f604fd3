#include "eval/index/merge.hpp"

#include "eval/index/segment_reader.hpp"
#include "eval/index/segment_writer.hpp"

#include <deque>
#include <queue>

namespace simfil::index {

bool Merger::isMerging() const { return std::ranges::any_of(manifest_.runs, &Run::isMerging); }

void Merger::beginIfDue() {
    const std::vector<Run>& runs = manifest_.runs;
    if (manifest_.retiredRows * 2 > manifest_.rowCount() && !isMerging()) return beginWithAll();
    std::optional<std::size_t> first;
    std::uint64_t laterRows = 0;
    for (std::size_t i = runs.size(); i-- > 0;) {
        if (runs[i].isMerging()) break;
        if (laterRows > 0 && laterRows >= runs[i].rowCount() * (i == 0 ? 1 : 3)) first = i;
        laterRows += runs[i].rowCount();
    }
    if (first) begin(*first);
}

void Merger::beginWithAll() {
    const std::size_t fewest = manifest_.retiredRows > 0 ? 1 : 2;
    if (!isMerging() && manifest_.runs.size() >= fewest) begin(0);
}

void Merger::begin(std::size_t first) {
    std::vector<Run>& runs = manifest_.runs;
    Run merge{{manifest_.nextBlock, 0, runs[first].segment.firstRow}};
    for (const Run& run : std::span(runs).subspan(first)) merge.inputs.push_back(run.segment);
    // A row that is retired later may leave postings in the result, and so counts among its rows.
    merge.segment.rowCount =
        manifest_.retiredRows == 0
            ? merge.rowCount()
            : std::min(merge.rowCount(), live_.count(merge.segment.firstRow, manifest_.nextRow));
    manifest_.nextBlock = merge.endOfReservedBlocks();
    runs.resize(first);
    runs.push_back(std::move(merge));
}

void Merger::advance(std::uint64_t blocks) {
    const auto isTaken = [](const Segment& input) { return input.takenBlocks == input.blockCount; };
    for (std::size_t i = manifest_.runs.size(); i-- > 0 && blocks > 0;) {
        Run& run = manifest_.runs[i];
        if (!run.isMerging()) continue;
        blocks -= std::min(blocks, mergeSlice(run, blocks));
        if (std::ranges::all_of(run.inputs, isTaken)) finish(i);
    }
}

std::uint64_t Merger::mergeSlice(Run& run, std::uint64_t blocks) {
    std::deque<SegmentReader> readers;
    // Where terms are equal, the older segment's comes first, so that the rows rise.
    const auto isLater = [&](std::size_t a, std::size_t b) {
        return std::pair(readers[a].term(), a) > std::pair(readers[b].term(), b);
    };
    std::priority_queue<std::size_t, std::vector<std::size_t>, decltype(isLater)> waiting(isLater);
    for (const Segment& input : run.inputs) {
        if (readers.emplace_back(storage_, budget_, input).next()) waiting.push(readers.size() - 1);
    }

    SegmentWriter writer(storage_, run.segment, run.postings);
    const bool dropsRows = manifest_.retiredRows > 0;
    std::uint64_t taken = 0;
    std::string term;
    while (!waiting.empty() && taken < blocks) {
        const std::size_t index = waiting.top();
        waiting.pop();
        SegmentReader& reader = readers[index];
        if (reader.term() < term) failDamaged("the terms are out of order");
        if (reader.term() != term) writer.beginTerm(term = reader.term());
        reader.forEachRow([&](RowNumber row) {
            if (!dropsRows || live_.holds(row)) writer.addRow(row);
        });
        taken += reader.isAtEndOfBlock() ? 1 : 0;
        if (reader.next()) waiting.push(index);
    }
    run.segment = writer.finish();
    run.postings = writer.postings();
    if (run.segment.endBlock() > run.endOfReservedBlocks())
        failDamaged("a merge has outgrown its input");
    for (std::size_t i = 0; i < readers.size(); ++i) {
        const Segment before = std::exchange(run.inputs[i], readers[i].remainder());
        if (run.inputs[i].takenBlocks > before.takenBlocks)
            storage_.eraseTakenBlocks(run.inputs[i], term);
    }
    return taken;
}

void Merger::finish(std::size_t position) {
    Run& run = manifest_.runs[position];
    manifest_.retiredRows -= std::min(manifest_.retiredRows, run.rowCount() - run.segment.rowCount);
    if (manifest_.nextBlock == run.endOfReservedBlocks())
        manifest_.nextBlock = run.segment.endBlock();
    run = {run.segment};
    if (run.rowCount() == 0)
        manifest_.runs.erase(manifest_.runs.begin() + static_cast<std::ptrdiff_t>(position));
}

} // namespace simfil::index
