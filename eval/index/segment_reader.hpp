#pragma once

#include "eval/base/budget.hpp"
#include "eval/index/storage.hpp"
#include "eval/index/terms.hpp"

namespace simfil::index {

/// Steps through the entries that a segment still has. A term with many rows has several in a row.
///
/// The reader is before its first entry, on an entry, or past its last. Only on an entry is
/// `hasEntry_` set, and are `term()` and `rows_` valid. `rows_` and `rest_` point into `block_`, so
/// the reader cannot be copied.
class SegmentReader {
public:
    SegmentReader(Storage& storage, Budget& budget, const Segment& segment)
        : storage_(storage), budget_(budget), segment_(segment), nextBlock_(segment.startBlock()) {}
    SegmentReader(const SegmentReader&) = delete;
    SegmentReader& operator=(const SegmentReader&) = delete;

    /// Moves to the first entry, then to each next one. Gives false at the end.
    bool next();
    /// Moves to the first entry from that term on. `isAhead` promises that an earlier seek was
    /// made, and that all entries before the present one are below the term.
    bool seek(std::string_view wanted, bool isAhead);

    [[nodiscard]] std::string_view term() const { return {term_.data(), termSize_}; }

    [[nodiscard]] bool isAtEndOfBlock() const { return rest_.empty(); }
    /// Gives the segment without the entries before the present one.
    [[nodiscard]] Segment remainder() const;

    /// Visits the present entry and those after it while their terms are below `end`. Gives false
    /// if `visit` returns false.
    template <typename Visit>
    bool visitBelow(std::string_view end, const Visit& visit) {
        // A term that starts with enough of the one before is below `end` for the same reason.
        for (std::size_t deciding = longestTerm; hasEntry_; next()) {
            if (shared_ <= deciding) {
                if (term() >= end) break;
                deciding =
                    static_cast<std::size_t>(std::ranges::mismatch(term(), end).in2 - end.begin());
            }
            if (!visit()) return false;
        }
        return true;
    }

    template <typename Visit>
    void forEachRow(const Visit& visit) const {
        RowNumber row = segment_.firstRow;
        for (std::string_view rest = rows_; !rest.empty();) visit(row += takeVarint(rest));
    }

    /// How many postings lie between the terms, give or take a block's.
    std::uint64_t estimate(std::string_view from, std::string_view to);

private:
    void loadBlock(const std::optional<BlockEntry>& line = {});
    bool nextInBlock();

    Storage& storage_;
    Budget& budget_;
    Segment segment_;
    /// `block_` is the one before this, `rest_` is its part after the present entry, and so many of
    /// its entries lie before that part.
    BlockId nextBlock_;
    std::string block_;
    std::string_view rest_;
    std::uint64_t entriesRead_ = 0;
    std::array<char, longestTerm> term_{};
    std::size_t termSize_ = 0;
    /// The term starts with so many bytes of the one before.
    std::size_t shared_ = 0;

    std::string_view rows_;
    bool hasEntry_ = false;
};

} // namespace simfil::index
