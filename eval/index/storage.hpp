#pragma once

#include "eval/index/encoding.hpp"

#include <optional>
#include <vector>

namespace simfil::index {

using BlockId = std::uint64_t;

/// The terms of some rows, sorted, each with the rows that have it. Its blocks never change, but a
/// merge takes them from the front.
struct Segment {
    /// Its blocks have the ids from this one on, which also names the segment.
    BlockId firstBlock = 0;
    std::uint64_t blockCount = 0;
    /// Its rows have the numbers from this one up to the next segment's.
    RowNumber firstRow = 0;
    /// How many rows it holds, retired ones included.
    std::uint64_t rowCount = 0;
    /// A merge has erased so many of its blocks, and moved so many entries of the next.
    std::uint64_t takenBlocks = 0;
    std::uint64_t takenEntries = 0;

    [[nodiscard]] BlockId startBlock() const { return firstBlock + takenBlocks; }
    [[nodiscard]] BlockId endBlock() const { return firstBlock + blockCount; }
};

/// Consecutive row numbers and their postings. Each posting is in just one of its segments.
struct Run {
    /// During a merge, this is the part of the result that is written.
    Segment segment;
    /// They are empty unless a merge is under way, and the oldest comes first.
    std::vector<Segment> inputs = {};
    /// How many postings the merge has written.
    std::uint64_t postings = 0;

    [[nodiscard]] bool isMerging() const { return !inputs.empty(); }
    [[nodiscard]] std::uint64_t rowCount() const;
    /// The merge's result has the ids below this one to itself.
    [[nodiscard]] BlockId endOfReservedBlocks() const;
};

/// A block's line in the directory of its segment.
struct BlockEntry {
    BlockId id = 0;
    std::string firstTerm;
    /// The blocks of the segment before it hold so many postings.
    std::uint64_t postingsBefore = 0;

    bool operator==(const BlockEntry&) const = default;
};

/// Where the blocks and the map of live rows are kept.
class Storage {
public:
    virtual ~Storage() = default;

    virtual void writeBlock(const Segment& segment, const BlockEntry& entry,
                            std::string_view bytes) = 0;
    /// Gives false if it is missing.
    virtual bool readBlock(BlockId id, std::string& bytes) = 0;
    /// Gives the last block of the segment whose first term is less than this one.
    virtual std::optional<BlockEntry> blockBefore(const Segment& segment,
                                                  std::string_view term) = 0;
    /// Erases what a merge has taken, with its lines in the directory. None of those blocks starts
    /// with a term above `lastTerm`.
    virtual void eraseTakenBlocks(const Segment& segment, std::string_view lastTerm) = 0;

    /// Gives false if that part of the map is not stored.
    virtual bool readMapPart(std::uint64_t part, std::string& bytes) = 0;
    /// Empty bytes erase the part.
    virtual void writeMapPart(std::uint64_t part, std::string_view bytes) = 0;
    /// Gives the rows from `first` to before `end` that have a key.
    virtual std::vector<RowNumber> rowsWithKeys(RowNumber first, RowNumber end) = 0;
};

/// All that has to be known to read an index, apart from its paths.
struct Manifest {
    /// This is false while the index is being changed, so that a change which stopped midway is
    /// noticed.
    bool isWhole = true;
    RowNumber nextRow = 1;
    BlockId nextBlock = 1;
    /// So many rows were changed or deleted, and still count among the rows of a run.
    std::uint64_t retiredRows = 0;
    std::uint64_t pathCount = 1;
    std::uint64_t pathChecksum = 0;
    /// The rows below this one were filed by the rules of format 1.
    RowNumber firstNewRow = 1;
    /// The search for rows that left the table unnoticed goes on here.
    RowNumber nextToSweep = 1;
    /// It is one more than the schema's version if no row had left unnoticed under that, and none
    /// could. Otherwise it is zero.
    std::uint64_t provenSchema = 0;
    /// The names of what was indexed when the manifest was written; format 1 has none.
    std::string table = {};
    std::string column = {};
    /// The oldest comes first.
    std::vector<Run> runs = {};

    [[nodiscard]] std::uint64_t rowCount() const;
    [[nodiscard]] std::uint64_t liveRowCount() const;
    [[nodiscard]] bool hasRowsOfFormat1() const { return firstNewRow > 1; }
    /// For any one term, their rows rise in this order.
    [[nodiscard]] std::vector<Segment> segments() const;

    [[nodiscard]] std::string encoded() const;
    static Manifest decoded(std::string_view bytes, std::int64_t format);
};

} // namespace simfil::index
