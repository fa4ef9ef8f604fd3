#include "eval/index/segment_reader.hpp"

namespace simfil::index {

void SegmentReader::loadBlock() {
    budget_.spend(512);
    if (!storage_.readBlock(nextBlock_, block_)) failDamaged("a block is missing");
    rest_ = unsealed(block_, nextBlock_);
    if (erases_) storage_.eraseBlock(nextBlock_);
    ++nextBlock_;
    termSize_ = 0;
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
    return true;
}

bool SegmentReader::next() {
    if (rest_.empty() && nextBlock_ < segment_.endBlock()) loadBlock();
    return hasEntry_ = nextInBlock();
}

bool SegmentReader::seek(std::string_view wanted, bool isAhead) {
    if (isAhead && (!hasEntry_ || term() >= wanted)) return hasEntry_;
    while (isAhead && nextInBlock()) {
        if (term() >= wanted) return true;
    }
    const std::optional<BlockEntry> entry =
        segment_.blockCount > 1 ? storage_.blockBefore(segment_, wanted) : std::nullopt;
    const BlockId block = entry ? entry->id : segment_.firstBlock;
    if (entry && (block < segment_.firstBlock || block >= segment_.endBlock()))
        failDamaged("the directory leads out of its segment");
    // The block that was just read to its end need not be read again.
    if (!isAhead || block >= nextBlock_) {
        nextBlock_ = block;
        rest_ = {};
        if (next() && entry && term() != entry->firstTerm)
            failDamaged("the directory does not match its block");
    } else {
        next();
    }
    visitBelow(wanted, [] { return true; });
    return hasEntry_;
}

std::uint64_t SegmentReader::estimate(std::string_view from, std::string_view to) {
    if (segment_.blockCount <= 1) return 0;
    budget_.spend(512);
    const auto before = [&](std::string_view term) {
        return storage_.blockBefore(segment_, term).value_or(BlockEntry()).postingsBefore;
    };
    const std::uint64_t first = before(from);
    return std::min(std::max(before(to), first) - first, std::uint64_t{1} << 40);
}

} // namespace simfil::index
