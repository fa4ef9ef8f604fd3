#include "eval/operations/containers.hpp"

#include <bit>

namespace simfil {
namespace {

/// A computed object is its entries, followed by this hash table of their positions.
class KeyTable {
public:
    static std::size_t slotsFor(std::size_t entryCount) { return std::bit_ceil(entryCount + 1); }

    KeyTable(const Value* entries, const std::uint32_t* slots, std::size_t slotCount)
        : entries_(entries), slots_(slots), mask_(slotCount - 1) {}

    /// Gives the slot that holds the position of the key's value, or else the free one (0) where it
    /// would go.
    std::size_t slotOf(Context& context, std::string_view key) const {
        for (std::size_t slot = std::hash<std::string_view>()(key) & mask_;;
             slot = (slot + 1) & mask_) {
            context.budget.spend(1 + (key.size() / 16));
            if (slots_[slot] == 0 || entries_[slots_[slot] - 1].text() == key) return slot;
        }
    }

private:
    const Value* entries_;
    const std::uint32_t* slots_;
    std::size_t mask_;
};

} // namespace

Value makeObject(Context& context, std::span<const Value> entries) {
    const std::size_t slotCount = KeyTable::slotsFor(entries.size());
    char* memory =
        context.arena.allocate(entries.size_bytes() + (slotCount * sizeof(std::uint32_t)));
    auto* kept = reinterpret_cast<Value*>(memory);
    auto* slots = reinterpret_cast<std::uint32_t*>(kept + entries.size());
    std::fill_n(slots, slotCount, 0);
    const KeyTable table(kept, slots, slotCount);
    std::uint32_t size = 0;
    for (std::size_t i = 0; i < entries.size(); i += 2) {
        std::uint32_t& position = slots[table.slotOf(context, entries[i].text())];
        if (position == 0) {
            kept[size] = entries[i];
            position = size + 1;
            size += 2;
        }
        kept[position] = entries[i + 1];
    }
    // The table is found from the number of entries, so repeated keys need a second pass.
    return size == entries.size() ? Value::ofObject({kept, size})
                                  : makeObject(context, {kept, size});
}

Value makeArray(Context& context, std::span<const Value> items) {
    return Value::ofArray(context.arena.copyArray(items));
}

Value appendItem(Context& context, const Value& array, const Value& item) {
    const std::span<const Value> items = array.items();
    auto* room = const_cast<Value*>(items.data());
    if (items.empty() || std::has_single_bit(items.size())) {
        room =
            context.arena.allocateArray<Value>(std::max<std::size_t>(items.size() * 2, 1)).data();
        std::ranges::copy(items, room);
        context.arena.pin();
    } else if (!item.isSelfContained()) {
        context.arena.pin();
    }
    room[items.size()] = item;
    return Value::ofArray({room, items.size() + 1});
}

bool findComputedMember(Context& context, const Value& value, const Key& key, Value& found) {
    const Value object = navigable(context, value);
    if (!object.is(Kind::Object)) return false;
    const std::span<const Value> entries = object.items();
    const auto* slots = reinterpret_cast<const std::uint32_t*>(entries.data() + entries.size());
    const KeyTable table(entries.data(), slots, KeyTable::slotsFor(entries.size()));
    const std::uint32_t position = slots[table.slotOf(context, key.text)];
    if (position != 0) found = entries[position];
    return position != 0;
}

std::size_t childCount(Context& context, const Value& container) {
    if (container.isStored()) return container.document().childCount(context, container.node());
    return container.items().size() / (container.is(Kind::Object) ? 2 : 1);
}

bool findChild(Context& context, const Value& container, std::size_t index, Value& found) {
    if (container.isStored()) {
        Document& document = container.document();
        const NodeId node = document.childAt(context, container.node(), index);
        if (node != noNode) found = document.read(context, node);
        return node != noNode;
    }
    if (index >= childCount(context, container)) return false;
    found = container.items()[container.is(Kind::Object) ? (index * 2) + 1 : index];
    return true;
}

} // namespace simfil
