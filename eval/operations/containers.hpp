// Arrays and objects, alike whether they are stored in a document or computed.
#pragma once

#include "eval/documents/document.hpp"

namespace simfil {

/// Makes an object from alternating keys (strings) and values. A later key replaces an earlier one,
/// in its place.
Value makeObject(Context& context, std::span<const Value> entries);
Value makeArray(Context& context, std::span<const Value> items);
/// Gives the array with one more item. This function must have built it from an empty one: it grows
/// in place, and pins itself in the arena.
Value appendItem(Context& context, const Value& array, const Value& item);

Value geoJsonOf(Context& context, const Geometry& geometry);

/// Gives a geometry as its GeoJSON, which is how paths read it; any other value as it is.
inline Value navigable(Context& context, const Value& value) {
    return value.is(Kind::Geometry) ? geoJsonOf(context, value.geometry()) : value;
}

bool findComputedMember(Context& context, const Value& value, const Key& key, Value& found);

/// Leaves `found` alone where the value has no such member.
inline bool findMember(Context& context, const Value& value, const Key& key, Value& found) {
    if (!value.isStored()) return findComputedMember(context, value, key, found);
    const NodeId node =
        value.is(Kind::Object) ? value.document().findMember(context, value.node(), key) : noNode;
    if (node != noNode) found = value.document().read(context, node);
    return node != noNode;
}

/// Gives null where the value has no such member.
inline Value memberOf(Context& context, const Value& value, const Key& key) {
    if (value.isStored()) [[likely]] {
        return value.is(Kind::Object) ? value.document().readMember(context, value.node(), key)
                                      : Value();
    }
    Value found;
    if (value.is(Kind::Object) || value.isBeyondJson())
        findComputedMember(context, value, key, found);
    return found;
}

/// Tells whether an earlier member of the object has the key of the one at the cursor, and so hides
/// it.
inline bool isShadowed(Context& context, const Value& object, Cursor at) {
    if (!object.isStored()) return false;
    Document& document = object.document();
    const Entry entry = document.take(at, true);
    return document.findMember(context, object.node(),
                               Key(document.readKey(context, entry.start))) != entry.value;
}

std::size_t childCount(Context& context, const Value& container);
bool findChild(Context& context, const Value& container, std::size_t index, Value& found);

inline Cursor childrenOf(const Value& container) {
    if (container.isStored()) return container.document().children(container.node());
    return {0, static_cast<NodeId>(container.items().size())};
}

/// Moves past one child and returns it. `key`, if given, receives an object's key.
[[gnu::always_inline]] inline Value takeChild(Context& context, const Value& container,
                                              Cursor& cursor, Value* key = nullptr) {
    const bool isObject = container.is(Kind::Object);
    if (!container.isStored()) {
        if (isObject && key != nullptr) *key = container.items()[cursor.position];
        cursor.position += isObject ? 2 : 1;
        return container.items()[cursor.position - 1];
    }
    Document& document = container.document();
    if (key == nullptr || !isObject) return document.readNext(context, cursor, isObject);
    const Entry entry = document.take(cursor, true);
    *key = Value::ofString(document.readKey(context, entry.start));
    return document.read(context, entry.value);
}

/// Moves past one child and gives its member, or null.
inline Value takeMemberOfChild(Context& context, const Value& container, Cursor& cursor,
                               const Key& key) {
    if (!container.isStored()) return memberOf(context, takeChild(context, container, cursor), key);
    return container.document().readMemberOfNext(context, cursor, container.is(Kind::Object), key);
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
