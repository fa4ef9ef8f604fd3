#include "eval/index/storage.hpp"

namespace simfil::index {

std::uint64_t Manifest::rowCount() const {
    std::uint64_t count = 0;
    for (const Segment& segment : segments) count += segment.rowCount;
    return count;
}

std::string Manifest::encoded() const {
    std::string bytes(1, isWhole ? '\1' : '\0');
    for (const std::uint64_t number : {nextRow, nextBlock, retiredRows, pathCount, pathChecksum})
        appendVarint(bytes, number);
    for (const Segment& segment : segments) {
        for (const std::uint64_t number :
             {segment.firstBlock, segment.blockCount, segment.firstRow, segment.rowCount})
            appendVarint(bytes, number);
    }
    seal(bytes, 0);
    return bytes;
}

Manifest Manifest::decoded(std::string_view bytes) {
    bytes = unsealed(bytes, 0);
    const auto next = [&] { return takeVarint(bytes); };
    Manifest manifest{next() == 1, next(), next(), next(), next(), next(), {}};
    for (Segment last; !bytes.empty();) {
        const Segment segment{next(), next(), next(), next()};
        if (segment.firstBlock < last.endBlock() || segment.endBlock() > manifest.nextBlock ||
            segment.firstRow < last.firstRow + last.rowCount ||
            segment.firstRow + segment.rowCount > manifest.nextRow) {
            failDamaged("the segments overlap");
        }
        last = manifest.segments.emplace_back(segment);
    }
    return manifest;
}

} // namespace simfil::index
