#include "eval/index/segment_reader.hpp"

#include "eval/index/terms.hpp"

namespace simfil::index {

void SegmentReader::loadBlock() {
    budget_.spend(512);
    if (!storage_.readBlock(nextBlock_, block_)) failDamaged("a block is missing");
    rest_ = unsealed(block_, nextBlock_);
    if (erases_) storage_.eraseBlock(nextBlock_);
    ++nextBlock_;
    term_.clear();
}

bool SegmentReader::nextInBlock() {
    if (rest_.empty()) return false;
    const std::uint64_t shared = takeVarint(rest_);
    const std::string_view added = takeBytes(rest_, takeVarint(rest_));
    if (shared > term_.size() || shared + added.size() > longestTerm)
        failDamaged("a term is malformed");
    term_.erase(shared).append(added);
    rows_ = takeBytes(rest_, takeVarint(rest_));
    return true;
}

bool SegmentReader::next() {
    if (rest_.empty() && nextBlock_ < segment_.endBlock()) loadBlock();
    return hasEntry_ = nextInBlock();
}

bool SegmentReader::seek(std::string_view term, bool isAhead) {
    if (isAhead && (!hasEntry_ || term_ >= term)) return hasEntry_;
    while (isAhead && nextInBlock()) {
        if (term_ >= term) return true;
    }
    const std::optional<BlockEntry> entry =
        segment_.blockCount > 1 ? storage_.blockBefore(segment_, term) : std::nullopt;
    const BlockId block = entry ? entry->id : segment_.firstBlock;
    if (entry && (block < segment_.firstBlock || block >= segment_.endBlock()))
        failDamaged("the directory leads out of its segment");
    // The block that was just read to its end need not be read again.
    if (!isAhead || block >= nextBlock_) {
        nextBlock_ = block;
        rest_ = {};
        if (next() && entry && term_ != entry->firstTerm)
            failDamaged("the directory does not match its block");
    } else {
        next();
    }
    while (hasEntry_ && term_ < term) next();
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
