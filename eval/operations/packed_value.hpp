// Values as bytes that refer to nothing, so that they outlive their record and can change threads.
#pragma once

#include "eval/values/context.hpp"

#include <array>
#include <cstring>
#include <string>

namespace simfil {

/// Appends the bytes of each, without anything between them.
template <typename... Plain>
void appendPlain(std::string& out, const Plain&... plain) {
    static_assert((std::is_trivially_copyable_v<Plain> && ...));
    std::array<char, (sizeof(Plain) + ...)> bytes;
    char* at = bytes.data();
    ((at = std::copy_n(reinterpret_cast<const char*>(&plain), sizeof plain, at)), ...);
    out.append(bytes.data(), bytes.size());
}

template <typename Plain>
Plain takePlain(std::string_view& bytes) {
    Plain plain;
    std::memcpy(&plain, bytes.data(), sizeof plain);
    bytes.remove_prefix(sizeof plain);
    return plain;
}

/// Tells whether packed nodes of the queried document remember which they were.
enum class Nodes : std::uint8_t { Forgotten, Numbered };

/// The first byte of a packed value.
enum class PackedTag : std::uint8_t {
    Null,
    False,
    True,
    Int,
    Float,
    LongInteger,
    String,
    Bytes,
    /// A container of a document, as its text, which keeps its digits and its repeated keys.
    Json,
    Array,
    Object,
    Range,
    Regex,
    Geometry,
};

// These serve the two below, which see to the commonest values themselves.
void appendAnyPacked(Context& context, std::string& out, const Value& value, Nodes nodes);
Value takeAnyPacked(std::string_view& bytes);

/// Every document that the value refers to must be text. Any `before` goes in front of it.
template <typename... Plain>
void appendPacked(Context& context, std::string& out, const Value& value, Nodes nodes,
                  const Plain&... before) {
    if (nodes == Nodes::Forgotten && value.is(Kind::Int))
        return appendPlain(out, before..., PackedTag::Int, value.integer());
    if (nodes == Nodes::Forgotten && value.is(Kind::String)) {
        context.budget.spendOnBytes(value.text().size());
        appendPlain(out, before..., PackedTag::String,
                    static_cast<std::uint32_t>(value.text().size()));
        out += value.text();
        return;
    }
    if constexpr (sizeof...(before) > 0) appendPlain(out, before...);
    appendAnyPacked(context, out, value, nodes);
}

/// Takes one value off the front, without copying: a scalar as it was, and any other as
/// Kind::Packed. A scalar's node, if it has one, is that of the document it came from.
inline Value takePacked(std::string_view& bytes) {
    const auto tag = static_cast<PackedTag>(bytes[0]);
    if (tag != PackedTag::Int && tag != PackedTag::String) return takeAnyPacked(bytes);
    bytes.remove_prefix(1);
    if (tag == PackedTag::Int) return Value::ofInt(takePlain<std::int64_t>(bytes));
    const std::size_t size = takePlain<std::uint32_t>(bytes);
    bytes.remove_prefix(size);
    return Value::ofString({bytes.data() - size, size});
}

/// What `takePacked` gave, as a value that queries can use. With `root`, its record now starts at
/// that node of the context's document, and its numbered nodes are read there.
Value unpacked(Context& context, const Value& taken, std::optional<NodeId> root = std::nullopt);

/// Allows a look at a value that may be packed. A value that is not stays as it is, node and all.
inline Value opened(Context& context, const Value& value) {
    return value.is(Kind::Packed) ? unpacked(context, value) : value;
}

} // namespace simfil
