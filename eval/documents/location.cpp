#include "eval/documents/location.hpp"

#include "eval/documents/document.hpp"

namespace simfil {
namespace {

std::span<const Document::Place> wayTo(Context& context, const Value& value) {
    if (!value.isLocated()) return {};
    return context.document->locate(context, value.node());
}

/// A `fullkey` is one of SQLite's JSON paths, which quote more keys than a query does.
bool isBareInPath(std::string_view key) {
    return !key.empty() && isAsciiLetter(key[0]) &&
           std::ranges::all_of(key, [](char c) { return isAsciiLetter(c) || isDigit(c); });
}

} // namespace

Value parentOf(Context& context, const Value& value) {
    const auto way = wayTo(context, value);
    return way.empty() ? Value() : context.document->read(context, way.back().parent);
}

Value keyOf(Context& context, const Value& value) {
    const auto way = wayTo(context, value);
    if (way.empty()) return {};
    const Document::Place& place = way.back();
    if (place.entry.start == place.entry.value)
        return Value::ofCount(context.document->positionOf(place));
    return Value::ofString(context.document->readKey(context, place.entry.start));
}

Value indexOf(Context& context, const Value& value) {
    const auto way = wayTo(context, value);
    return way.empty() ? Value() : Value::ofCount(context.document->positionOf(way.back()));
}

Value levelOf(Context& context, const Value& value) {
    return value.isLocated() ? Value::ofCount(wayTo(context, value).size()) : Value();
}

Value ancestorsOf(Context& context, const Value& value) {
    const auto way = wayTo(context, value);
    const std::span<Value> ancestors = context.arena.allocateArray<Value>(way.size());
    for (std::size_t i = 0; i < way.size(); ++i) {
        ancestors[i] = context.document->read(context, way[way.size() - 1 - i].parent);
    }
    return Value::ofArray(ancestors);
}

Value pathOf(Context& context, const Value& value) {
    if (!value.isLocated()) return {};
    Document& document = *context.document;
    std::string path = "$";
    for (const Document::Place& place : wayTo(context, value)) {
        const bool isMember = place.entry.start != place.entry.value;
        const std::string_view key = isMember ? document.readKey(context, place.entry.start) : "";
        // A repeated key would lead to the first of its name, so it goes by position too.
        if (!isMember ||
            document.findMember(context, place.parent, Key(key)) != place.entry.value) {
            path.append("[").append(std::to_string(document.positionOf(place))).append("]");
        } else if (isBareInPath(key)) {
            path.append(".").append(key);
        } else {
            appendQuoted(path += '.', key);
        }
    }
    context.budget.spendOnBytes(path.size());
    return Value::ofString(context.arena.copy(path));
}

} // namespace simfil
