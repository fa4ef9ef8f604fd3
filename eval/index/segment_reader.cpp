#include "eval/index/segment_reader.hpp"
#include "eval/index/segment_writer.hpp"

#include <cassert>

namespace simfil::index {

/// It leaves the reader on the first entry that the block still has.
void SegmentReader::loadBlock(const std::optional<BlockEntry>& line) {
    assert(nextBlock_ >= segment_.startBlock() && nextBlock_ < segment_.endBlock());
    budget_.spend(512);
    if (!storage_.readBlock(nextBlock_, block_)) failDamaged("a block is missing");
    rest_ = unsealed(block_, nextBlock_);
    const std::uint64_t taken = nextBlock_ == segment_.startBlock() ? segment_.takenEntries : 0;
    ++nextBlock_;
    termSize_ = entriesRead_ = 0;
    nextInBlock();
    if (line && term() != line->firstTerm) failDamaged("the directory does not match its block");
    while (entriesRead_ <= taken) {
        if (!nextInBlock()) failDamaged("a merge has lost its place");
    }
    shared_ = 0;
    hasEntry_ = true;
}

bool SegmentReader::nextInBlock() {
    if (rest_.empty()) return false;
    shared_ = takeVarint(rest_);
    const std::string_view added = takeBytes(rest_, takeVarint(rest_));
    if (shared_ > termSize_ || shared_ + added.size() > longestTerm)
        failDamaged("a term is malformed");
    termSize_ = shared_;
    // Mostly a byte or two, for which a call would take longer.
    for (const char byte : added) term_[termSize_++] = byte;
    rows_ = takeBytes(rest_, takeVarint(rest_));
    ++entriesRead_;
    return true;
}

bool SegmentReader::next() {
    if (!rest_.empty() || nextBlock_ == segment_.endBlock()) return hasEntry_ = nextInBlock();
    loadBlock();
    return true;
}

Segment SegmentReader::remainder() const {
    Segment rest = segment_;
    rest.takenBlocks = hasEntry_ ? nextBlock_ - 1 - rest.firstBlock : rest.blockCount;
    rest.takenEntries = hasEntry_ ? entriesRead_ - 1 : 0;
    return rest;
}

bool SegmentReader::seek(std::string_view wanted, bool isAhead) {
    if (segment_.takenBlocks == segment_.blockCount) return false;
    if (isAhead && (!hasEntry_ || term() >= wanted)) return hasEntry_;
    while (isAhead && nextInBlock()) {
        if (term() >= wanted) return true;
    }
    const std::optional<BlockEntry> entry =
        segment_.blockCount > 1 ? storage_.blockBefore(segment_, wanted) : std::nullopt;
    const BlockId block = entry ? entry->id : segment_.startBlock();
    if (entry && (block < segment_.startBlock() || block >= segment_.endBlock()))
        failDamaged("the directory leads out of its segment");
    // The block that was just read to its end need not be read again.
    if (!isAhead || block >= nextBlock_) {
        nextBlock_ = block;
        loadBlock(entry);
    } else {
        next();
    }
    visitBelow(wanted, [] { return true; });
    return hasEntry_;
}

std::uint64_t SegmentReader::estimate(std::string_view from, std::string_view to) {
    if (segment_.blockCount <= 1) return 0;
    budget_.spend(512);
    const auto lineBefore = [&](std::string_view term) {
        return storage_.blockBefore(segment_, term);
    };
    const auto last = lineBefore(to);
    if (!last) return 0;
    const auto first = lineBefore(from);
    // Where a merge has taken the first line, the count is by the blocks, a byte to a posting.
    if (!first && segment_.takenBlocks > 0)
        return (std::max(last->id, segment_.startBlock()) - segment_.startBlock()) %
               (std::uint64_t{1} << 30) * SegmentWriter::fullBlock;
    const std::uint64_t before = first ? first->postingsBefore : 0;
    return std::min(std::max(last->postingsBefore, before) - before, std::uint64_t{1} << 40);
}

} // namespace simfil::index
