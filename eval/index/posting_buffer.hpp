#pragma once

#include "eval/index/segment_writer.hpp"

#include <deque>

namespace simfil::index {

/// Gathers the terms of rows in memory, until they are written as a segment.
///
/// `slots_` is a hash table over `entries_`, with open addressing. Its size is a power of two, and
/// at most half of it is taken.
class PostingBuffer {
public:
    /// At this footprint it becomes a segment, so that memory does not grow with the table.
    static constexpr std::size_t full = std::size_t{64} << 20;

    /// Rows must not fall.
    void add(std::string_view term, RowNumber row);
    [[nodiscard]] std::size_t footprint() const { return footprint_; }
    void writeTo(SegmentWriter& writer) const;

private:
    /// One term with the rows that have it.
    struct Entry {
        std::string term;
        /// Each row is a varint of its difference from the one before.
        std::string rows;
        RowNumber lastRow = 0;
    };

    struct Slot {
        std::uint32_t hash = 0;
        /// The entry's position plus one; 0 in a free slot.
        std::uint32_t entry = 0;
    };

    Entry& entryOf(std::string_view term);
    void growSlots();

    std::deque<Entry> entries_;
    std::vector<Slot> slots_;
    std::size_t footprint_ = 0;
};

} // namespace simfil::index
