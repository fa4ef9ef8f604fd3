#include "eval/index/posting_buffer.hpp"

#include <algorithm>
#include <cassert>

namespace simfil::index {

void PostingBuffer::growSlots() {
    std::vector<Slot> larger(std::max<std::size_t>(slots_.size() * 2, 256));
    for (const Slot& slot : slots_) {
        if (slot.entry == 0) continue;
        std::size_t at = slot.hash;
        while (larger[at & (larger.size() - 1)].entry != 0) ++at;
        larger[at & (larger.size() - 1)] = slot;
    }
    footprint_ += (larger.size() - slots_.size()) * sizeof(Slot);
    slots_ = std::move(larger);
}

PostingBuffer::Entry& PostingBuffer::entryOf(std::string_view term) {
    if (entries_.size() * 2 >= slots_.size()) growSlots();
    const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(term));
    for (std::size_t at = hash;; ++at) {
        Slot& slot = slots_[at & (slots_.size() - 1)];
        if (slot.entry == 0) {
            Entry& entry = entries_.emplace_back(Entry{std::string(term), {}, 0});
            slot = {hash, static_cast<std::uint32_t>(entries_.size())};
            footprint_ += sizeof(Entry) + entry.term.capacity();
            return entry;
        }
        if (slot.hash == hash && entries_[slot.entry - 1].term == term)
            return entries_[slot.entry - 1];
    }
}

void PostingBuffer::add(std::string_view term, RowNumber row) {
    Entry& entry = entryOf(term);
    assert(entry.lastRow <= row);
    if (entry.lastRow == row) return;
    const std::size_t before = entry.rows.capacity();
    appendVarint(entry.rows, row - entry.lastRow);
    entry.lastRow = row;
    footprint_ += entry.rows.capacity() - before;
}

void PostingBuffer::writeTo(SegmentWriter& writer) const {
    // The first bytes settle most comparisons without a look at the entry.
    std::vector<std::pair<std::uint64_t, const Entry*>> sorted;
    sorted.reserve(entries_.size());
    for (const Entry& entry : entries_) {
        std::uint64_t start = 0;
        for (std::size_t i = 0; i < sizeof start; ++i) {
            start = (start << 8) |
                    (i < entry.term.size() ? static_cast<unsigned char>(entry.term[i]) : 0U);
        }
        sorted.emplace_back(start, &entry);
    }
    std::ranges::sort(sorted, [](const auto& a, const auto& b) {
        return a.first != b.first ? a.first < b.first : a.second->term < b.second->term;
    });
    for (const auto& [start, entry] : sorted) {
        writer.beginTerm(entry->term);
        RowNumber row = 0;
        for (std::string_view rest = entry->rows; !rest.empty();)
            writer.addRow(row += takeVarint(rest));
    }
}

} // namespace simfil::index
