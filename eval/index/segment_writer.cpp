#include "eval/index/segment_writer.hpp"

#include <algorithm>
#include <cassert>

namespace simfil::index {

void SegmentWriter::beginTerm(std::string_view term) {
    assert(term >= term_);
    closeEntry();
    term_ = term;
}

void SegmentWriter::closeEntry() {
    if (rows_.empty()) return;
    if (block_.empty()) entry_.firstTerm = term_;
    const auto shared = block_.empty()
                            ? 0
                            : static_cast<std::size_t>(
                                  std::ranges::mismatch(term_, previousTerm_).in1 - term_.begin());
    appendVarint(block_, shared);
    appendVarint(block_, term_.size() - shared);
    block_.append(term_, shared);
    appendVarint(block_, rows_.size());
    block_ += rows_;
    rows_.clear();
    previousTerm_ = term_;
}

void SegmentWriter::writeBlock() {
    closeEntry();
    if (block_.empty()) return;
    entry_.id = segment_.firstBlock + segment_.blockCount++;
    seal(block_, entry_.id);
    storage_.writeBlock(segment_, entry_, block_);
    block_.clear();
    entry_.postingsBefore = postings_;
}

Segment SegmentWriter::finish() {
    writeBlock();
    return segment_;
}

} // namespace simfil::index
