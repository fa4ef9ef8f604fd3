#pragma once

#include "eval/index/storage.hpp"

namespace simfil::index {

/// A block is a list of entries: how many bytes the term shares with the one before, the rest of
/// it, and its rows as differences. A term with many rows goes on in the next block.
class SegmentWriter {
public:
    SegmentWriter(Storage& storage, const Segment& start) : storage_(storage), segment_(start) {}

    /// Terms must rise, and the rows of each too.
    void beginTerm(std::string_view term);
    void addRow(RowNumber row) {
        if (block_.size() + term_.size() + rows_.size() >= fullBlock) writeBlock();
        appendVarint(rows_, row - (rows_.empty() ? segment_.firstRow : lastRow_));
        lastRow_ = row;
        ++postings_;
    }
    Segment finish();

private:
    /// Four fit into a page of 4 KiB, and a look-up reads little that it does not need.
    static constexpr std::size_t fullBlock = 990;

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
    std::uint64_t postings_ = 0;
};

} // namespace simfil::index
