#pragma once

#include "eval/index/encoding.hpp"

#include <vector>

namespace simfil::index {

using BlockId = std::uint64_t;

/// The terms of a run of rows, sorted, each with the rows that have it. It never changes.
struct Segment {
    /// Its blocks have the ids from this one on, which also names the segment.
    BlockId firstBlock = 0;
    std::uint64_t blockCount = 0;
    /// Its rows have the numbers from this one up to the next segment's.
    RowNumber firstRow = 0;
    /// How many rows it holds, retired ones included.
    std::uint64_t rowCount = 0;

    [[nodiscard]] BlockId endBlock() const { return firstBlock + blockCount; }
};

/// A block's line in the directory of its segment.
struct BlockEntry {
    BlockId id = 0;
    std::string firstTerm;
    /// In the blocks of the segment before it.
    std::uint64_t postingsBefore = 0;
};

/// Where the blocks are kept.
class Storage {
public:
    virtual ~Storage() = default;

    virtual void writeBlock(const Segment& segment, const BlockEntry& entry,
                            std::string_view bytes) = 0;
    /// False if it is missing.
    virtual bool readBlock(BlockId id, std::string& bytes) = 0;
    /// The last block of the segment whose first term is less than this one.
    virtual std::optional<BlockEntry> blockBefore(const Segment& segment,
                                                  std::string_view term) = 0;
    virtual void eraseBlock(BlockId id) = 0;
    virtual void eraseDirectory(const Segment& segment) = 0;
};

/// All that has to be known to read an index, apart from its paths.
struct Manifest {
    /// False while it is being changed, so that a change which stopped midway is noticed.
    bool isWhole = true;
    RowNumber nextRow = 1;
    BlockId nextBlock = 1;
    /// Rows that were changed or deleted, and whose postings are still there.
    std::uint64_t retiredRows = 0;
    std::uint64_t pathCount = 1;
    std::uint64_t pathChecksum = 0;
    /// The oldest first.
    std::vector<Segment> segments;

    [[nodiscard]] std::uint64_t rowCount() const;
    [[nodiscard]] std::string encoded() const;
    static Manifest decoded(std::string_view bytes);
};

} // namespace simfil::index
