#pragma once

#include "eval/operations/compare.hpp"
#include "eval/operations/packed_value.hpp"

#include <bit>
#include <vector>

namespace simfil {

/// Numbers distinct values in order of first appearance. They may be packed.
/// At most half of its slots are taken, and their count is a power of two.
class ValueSet {
public:
    /// Makes room for `expected` values; the set grows past that.
    ValueSet(Context& context, std::size_t expected) {
        context.arena.checkRoomFor(footprintFor(expected));
        entries_.resize(slotsFor(expected));
    }

    static std::size_t footprintFor(std::size_t count) {
        return (slotsFor(count) * sizeof(Entry)) + (count * sizeof(Value));
    }

    /// Adds the value if it is new, in the form that `keep` gives it.
    template <typename Keep = std::identity>
    std::uint32_t numberOf(Context& context, const Value& value, const Keep& keep = {}) {
        const std::uint32_t hash = shortHashOf(context, value);
        Entry& entry = entries_[slotOf(context, value, hash)];
        if (entry.count != 0) return entry.count - 1;
        values_.push_back(keep(value));
        entry = {static_cast<std::uint32_t>(values_.size()), hash};
        if (values_.size() * 2 >= entries_.size()) grow();
        return static_cast<std::uint32_t>(values_.size() - 1);
    }

    /// Starts to fetch the memory that a look-up of the value will need.
    void prefetch(Context& context, const Value& value) const {
        if (value.isScalar())
            __builtin_prefetch(&entries_[shortHashOf(context, value) & (entries_.size() - 1)]);
    }

    bool contains(Context& context, const Value& value) const {
        return entries_[slotOf(context, value, shortHashOf(context, value))].count != 0;
    }

    [[nodiscard]] std::span<const Value> values() const { return values_; }

private:
    struct Entry {
        /// The number of values once this one was added; 0 in a free slot.
        std::uint32_t count = 0;
        std::uint32_t hash = 0;
    };

    static std::size_t slotsFor(std::size_t count) { return std::bit_ceil((count * 2) + 1); }
    static std::uint32_t shortHashOf(Context& context, const Value& value) {
        return static_cast<std::uint32_t>(hashOf(context, opened(context, value)) >> 32);
    }
    static bool areSame(Context& context, const Value& a, const Value& b) {
        return (a.is(Kind::Packed) && b.is(Kind::Packed) && a.text() == b.text()) ||
               areEqual(context, opened(context, a), opened(context, b));
    }

    std::size_t slotOf(Context& context, const Value& value, std::uint32_t hash) const {
        for (std::size_t at = hash;; ++at) {
            context.budget.spend(2);
            const std::size_t slot = at & (entries_.size() - 1);
            const Entry& entry = entries_[slot];
            if (entry.count == 0 ||
                (entry.hash == hash && areSame(context, values_[entry.count - 1], value))) {
                return slot;
            }
        }
    }

    void grow() {
        std::vector<Entry> larger(entries_.size() * 2);
        for (const Entry& entry : entries_) {
            if (entry.count == 0) continue;
            std::size_t at = entry.hash;
            while (larger[at & (larger.size() - 1)].count != 0) ++at;
            larger[at & (larger.size() - 1)] = entry;
        }
        entries_ = std::move(larger);
    }

    std::vector<Entry> entries_;
    std::vector<Value> values_;
};

} // namespace simfil
