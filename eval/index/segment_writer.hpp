#pragma once

#include "eval/index/storage.hpp"

namespace simfil::index {

/// Appends blocks to a segment. A block is a list of entries, sealed with its id. An entry is the
/// number of bytes that its term shares with the one before, the length and bytes of the rest, and
/// the length and bytes of its rows. Each row is a varint of its difference from the row before, or
/// from the segment's first. A term with many rows goes on in the next block.
///
/// `segment_` counts only the blocks that are written. `block_` holds the closed entries of the
/// next one, and `entry_` its line in the directory. `term_` and `rows_` are the open entry, and
/// `previousTerm_` is the term of the last closed one.
class SegmentWriter {
public:
    /// Four fit into a page of 4 KiB, and a look-up reads little that it does not need.
    static constexpr std::size_t fullBlock = 990;

    /// The segment holds so many postings already.
    SegmentWriter(Storage& storage, const Segment& start, std::uint64_t postings = 0)
        : storage_(storage), segment_(start), entry_{0, {}, postings}, postings_(postings) {}

    /// Terms must rise, and the rows of each too.
    void beginTerm(std::string_view term);
    void addRow(RowNumber row) {
        if (block_.size() + term_.size() + rows_.size() >= fullBlock) writeBlock();
        appendVarint(rows_, row - (rows_.empty() ? segment_.firstRow : lastRow_));
        lastRow_ = row;
        ++postings_;
    }
    Segment finish();
    [[nodiscard]] std::uint64_t postings() const { return postings_; }

private:
    void closeEntry();
    void writeBlock();

    Storage& storage_;
    Segment segment_;
    BlockEntry entry_;
    std::string block_;
    std::string previousTerm_;
    std::string term_;
    std::string rows_;
    RowNumber lastRow_ = 0;
    std::uint64_t postings_;
};

} // namespace simfil::index
