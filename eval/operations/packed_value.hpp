// Values as bytes that refer to nothing, so that they outlive their record and can change threads.
#pragma once

#include "eval/values/context.hpp"

#include <cstring>
#include <string>

namespace simfil {

template <typename Plain>
void appendPlain(std::string& out, const Plain& plain) {
    static_assert(std::is_trivially_copyable_v<Plain>);
    out.append(reinterpret_cast<const char*>(&plain), sizeof plain);
}

template <typename Plain>
Plain takePlain(std::string_view& bytes) {
    Plain plain;
    std::memcpy(&plain, bytes.data(), sizeof plain);
    bytes.remove_prefix(sizeof plain);
    return plain;
}

/// Whether packed nodes of the queried document remember which they were.
enum class Nodes : std::uint8_t { Forgotten, Numbered };

/// Every document that the value refers to must be text.
void appendPacked(Context& context, std::string& out, const Value& value, Nodes nodes);

/// Takes one value off the front, without copying: a scalar as it was, and any other as
/// Kind::Packed. A scalar's node, if it has one, is that of the document it came from.
Value takePacked(std::string_view& bytes);

/// What `takePacked` gave, as a value that queries can use. With `root`, its record now starts at
/// that node of the context's document, and its numbered nodes are read there.
Value unpacked(Context& context, const Value& taken, std::optional<NodeId> root = std::nullopt);

/// For a look at a value that may be packed. A value that is not stays as it is, node and all.
inline Value opened(Context& context, const Value& value) {
    return value.is(Kind::Packed) ? unpacked(context, value) : value;
}

} // namespace simfil
