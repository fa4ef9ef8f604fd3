#pragma once

#include "eval/index/storage.hpp"

#include <array>
#include <unordered_map>

namespace simfil::index {

/// The map of the row numbers that are not retired, read in parts as they are needed.
///
/// A stored part is a bit for each of its rows, the lowest first, sealed with the part's number. A
/// part that is not stored has no live row, unless it has rows of format 1, which kept no map. The
/// table of keys then tells.
///
/// A part stays in `parts_` once it is read, so `latest_` never dangles. Changes reach the storage
/// only through `store`.
class LiveRows {
public:
    static constexpr RowNumber rowsPerPart = 4096;

    /// The manifest must outlast it.
    LiveRows(Storage& storage, const Manifest& manifest) : storage_(storage), manifest_(manifest) {}

    /// It may be true for a retired row of format 1, and is quick.
    bool mayHold(RowNumber row) {
        const Part& part = partOf(row);
        return !part.isKnown || part.has(row);
    }
    bool holds(RowNumber row) { return knownPartOf(row).has(row); }
    /// It counts the rows from `first` to before `end`.
    std::uint64_t count(RowNumber first, RowNumber end);

    void set(RowNumber row, bool isLive);
    /// Writes the parts that are changed, or that had to be worked out from the keys.
    void store();

private:
    /// The bits of `rowsPerPart` consecutive rows.
    struct Part {
        std::array<unsigned char, rowsPerPart / 8> bits{};
        bool isKnown = true;
        bool needsStoring = false;

        [[nodiscard]] bool has(RowNumber row) const {
            return (bits[row % rowsPerPart / 8] >> row % 8 & 1U) != 0;
        }
        void set(RowNumber row, bool isLive);
    };

    Part& partOf(RowNumber row) {
        if (latest_ == nullptr || row / rowsPerPart != latestNumber_) turnTo(row / rowsPerPart);
        return *latest_;
    }
    Part& knownPartOf(RowNumber row);
    void turnTo(std::uint64_t number);
    [[nodiscard]] bool hasRowsOfFormat1(std::uint64_t part) const {
        return manifest_.hasRowsOfFormat1() && part * rowsPerPart < manifest_.firstNewRow;
    }

    Storage& storage_;
    const Manifest& manifest_;
    std::unordered_map<std::uint64_t, Part> parts_;
    /// The part that was asked for last, and its number.
    Part* latest_ = nullptr;
    std::uint64_t latestNumber_ = 0;
};

} // namespace simfil::index
