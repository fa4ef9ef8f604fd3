#include "eval/index/merge.hpp"

#include "eval/index/segment_reader.hpp"
#include "eval/index/segment_writer.hpp"

#include <deque>
#include <queue>

namespace simfil::index {

std::optional<std::size_t> firstToMerge(const Manifest& manifest) {
    if (manifest.retiredRows * 2 > manifest.rowCount() && !manifest.segments.empty()) return 0;
    std::optional<std::size_t> first;
    std::uint64_t laterRows = 0;
    for (std::size_t i = manifest.segments.size(); i-- > 0;
         laterRows += manifest.segments[i].rowCount) {
        if (laterRows > 0 && laterRows >= manifest.segments[i].rowCount * (i == 0 ? 1 : 3))
            first = i;
    }
    return first;
}

void mergeSegments(Storage& storage, Budget& budget, Manifest& manifest, std::size_t first,
                   const std::vector<RowNumber>& retired) {
    const std::span<const Segment> inputs = std::span(manifest.segments).subspan(first);
    Segment start{manifest.nextBlock, 0, inputs[0].firstRow, 0};
    std::deque<SegmentReader> readers;
    // Of equal terms the older segment's comes first, so that the rows rise.
    const auto isLater = [&](std::size_t a, std::size_t b) {
        return std::pair(readers[a].term(), a) > std::pair(readers[b].term(), b);
    };
    std::priority_queue<std::size_t, std::vector<std::size_t>, decltype(isLater)> waiting(isLater);
    for (const Segment& input : inputs) {
        start.rowCount += input.rowCount;
        storage.eraseDirectory(input);
        readers.emplace_back(storage, budget, input).eraseWhatIsRead();
        if (readers.back().next()) waiting.push(readers.size() - 1);
    }
    start.rowCount -= std::min<std::uint64_t>(retired.size(), start.rowCount);

    SegmentWriter writer(storage, start);
    for (std::string term; !waiting.empty();) {
        const std::size_t index = waiting.top();
        waiting.pop();
        SegmentReader& reader = readers[index];
        if (reader.term() < term) failDamaged("the terms are out of order");
        if (reader.term() != term) writer.beginTerm(term = reader.term());
        auto nextRetired = retired.begin();
        reader.forEachRow([&](RowNumber row) {
            if (nextRetired != retired.end() && *nextRetired < row)
                nextRetired = std::lower_bound(nextRetired, retired.end(), row);
            if (nextRetired == retired.end() || *nextRetired != row) writer.addRow(row);
        });
        if (reader.next()) waiting.push(index);
    }
    const Segment merged = writer.finish();
    manifest.segments.resize(first);
    if (merged.rowCount > 0) manifest.segments.push_back(merged);
    manifest.nextBlock = merged.endBlock();
    manifest.retiredRows =
        first == 0
            ? 0
            : manifest.retiredRows - std::min<std::uint64_t>(retired.size(), manifest.retiredRows);
}

} // namespace simfil::index
