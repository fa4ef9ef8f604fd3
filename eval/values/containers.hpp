// Arrays and objects, alike whether they are stored in a document or computed.
#pragma once

#include "eval/documents/document.hpp"

namespace simfil {

/// From alternating keys (strings) and values. A later key replaces an earlier one, in its place.
Value makeObject(Context& context, std::span<const Value> entries);
Value makeArray(Context& context, std::span<const Value> items);
/// An array with one more item. Only for an array that this function built from an empty one:
/// it grows in place, and pins itself in the arena.
Value appendItem(Context& context, const Value& array, const Value& item);

Value geoJsonOf(Context& context, const Geometry& geometry);

/// A geometry as its GeoJSON, which is how paths read it; any other value as it is.
inline Value navigable(Context& context, const Value& value) {
    return value.is(Kind::Geometry) ? geoJsonOf(context, value.geometry()) : value;
}

bool findComputedMember(Context& context, const Value& value, const Key& key, Value& found);

/// Leaves `found` alone where the value has no such member. The two may be the same object.
inline bool findMember(Context& context, const Value& value, const Key& key, Value& found) {
    if (!value.isStored()) return findComputedMember(context, value, key, found);
    if (!value.is(Kind::Object)) return false;
    Document& document = value.document();
    const NodeId node = document.findMember(context, value.node(), key);
    if (node != noNode) document.read(context, node, found);
    return node != noNode;
}

inline Value memberOf(Context& context, const Value& value, std::string_view name) {
    Value found;
    findMember(context, value, Key(name), found);
    return found;
}

/// Whether an earlier member of the object has the same key, and so hides this one.
inline bool isShadowed(Context& context, const Value& object, const Value& key,
                       const Value& member) {
    return object.isStored() &&
           object.document().findMember(context, object.node(), Key(key.text())) != member.node();
}

std::size_t childCount(Context& context, const Value& container);
bool findChild(Context& context, const Value& container, std::size_t index, Value& found);

inline Cursor childrenOf(const Value& container) {
    if (container.isStored()) return container.document().children(container.node());
    return {0, static_cast<NodeId>(container.items().size())};
}

/// Moves past one child and returns it. `key`, if given, receives an object's key.
inline Value takeChild(Context& context, const Value& container, Cursor& cursor,
                       Value* key = nullptr) {
    const bool isObject = container.is(Kind::Object);
    if (!container.isStored()) {
        if (isObject && key != nullptr) *key = container.items()[cursor.position];
        cursor.position += isObject ? 2 : 1;
        return container.items()[cursor.position - 1];
    }
    Document& document = container.document();
    const Entry entry = document.take(cursor, isObject);
    if (isObject && key != nullptr) *key = Value::ofString(document.readKey(context, entry.start));
    Value child;
    document.read(context, entry.value, child);
    return child;
}

template <typename Visit>
void forEachChild(Context& context, const Value& container, const Visit& visit) {
    for (Cursor cursor = childrenOf(container); !cursor.atEnd();) {
        context.budget.spend(1);
        visit(takeChild(context, container, cursor));
    }
}

/// Visits the key and the value of each member; in an array the keys are null.
template <typename Visit>
void forEachEntry(Context& context, const Value& container, const Visit& visit) {
    Value key;
    for (Cursor cursor = childrenOf(container); !cursor.atEnd();) {
        context.budget.spend(1);
        const Value child = takeChild(context, container, cursor, &key);
        visit(key, child);
    }
}

} // namespace simfil
