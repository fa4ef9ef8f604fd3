#pragma once

#include "eval/base/budget.hpp"
#include "eval/index/live_rows.hpp"

namespace simfil::index {

/// Merges an index's segments a slice at a time, as FTS5 does, so that no write pays for a whole
/// merge. After each call, the manifest and the storage hold a whole index.
class Merger {
public:
    /// A slice erases its input only at its end, so the file needs room for so many more.
    static constexpr std::uint64_t blocksPerSlice = 96;

    Merger(Storage& storage, Budget& budget, Manifest& manifest, LiveRows& live)
        : storage_(storage), budget_(budget), manifest_(manifest), live_(live) {}

    /// Begins a merge of the newest runs if one is due. Each row is thus rewritten a logarithmic
    /// number of times, and retired rows never outnumber the others for long.
    void beginIfDue();
    /// Begins a merge of all runs, unless one is under way or there is nothing to gain.
    void beginWithAll();
    /// Goes on for about so many blocks, with the newest merge first.
    void advance(std::uint64_t blocks);
    [[nodiscard]] bool isMerging() const;

private:
    void begin(std::size_t first);
    /// Gives the number of blocks that it has taken.
    std::uint64_t mergeSlice(Run& run, std::uint64_t blocks);
    void finish(std::size_t position);

    Storage& storage_;
    Budget& budget_;
    Manifest& manifest_;
    LiveRows& live_;
};

} // namespace simfil::index
