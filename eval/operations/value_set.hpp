#pragma once

#include "eval/operations/compare.hpp"

#include <bit>
#include <vector>

namespace simfil {

/// Numbers distinct values in order of first appearance.
class ValueSet {
public:
    /// With room for `most` values.
    ValueSet(Context& context, std::size_t most) {
        context.arena.checkRoomFor(footprintFor(most));
        entries_.resize(slotsFor(most));
    }

    static std::size_t footprintFor(std::size_t most) {
        return (slotsFor(most) * sizeof(Entry)) + (most * sizeof(Value));
    }

    /// Adds the value if it is new.
    std::uint32_t numberOf(Context& context, const Value& value) {
        const std::size_t hash = hashOf(context, value);
        Entry& entry = entries_[slotOf(context, value, hash)];
        if (entry.count == 0) {
            values_.push_back(value);
            entry = {static_cast<std::uint32_t>(values_.size()), checkOf(hash)};
        }
        return entry.count - 1;
    }

    bool contains(Context& context, const Value& value) const {
        return entries_[slotOf(context, value, hashOf(context, value))].count != 0;
    }

    [[nodiscard]] std::span<const Value> values() const { return values_; }

private:
    struct Entry {
        /// The number of values once this one was added; 0 in a free slot.
        std::uint32_t count = 0;
        std::uint32_t check = 0;
    };

    static std::size_t slotsFor(std::size_t most) { return std::bit_ceil((most * 2) + 1); }
    static std::uint32_t checkOf(std::size_t hash) {
        return static_cast<std::uint32_t>(hash >> 32);
    }

    std::size_t slotOf(Context& context, const Value& value, std::size_t hash) const {
        for (std::size_t at = hash;; ++at) {
            context.budget.spend(2);
            const std::size_t slot = at & (entries_.size() - 1);
            const Entry& entry = entries_[slot];
            if (entry.count == 0 || (entry.check == checkOf(hash) &&
                                     areEqual(context, values_[entry.count - 1], value))) {
                return slot;
            }
        }
    }

    std::vector<Entry> entries_;
    std::vector<Value> values_;
};

} // namespace simfil
