#pragma once

#include "eval/base/one_of.hpp"
#include "eval/documents/json_scalars.hpp"
#include "eval/documents/nodes.hpp"

namespace simfil {

/// SQLite's JSONB, walked in place. A node is the offset of its header. Nothing is checked ahead:
/// `take` checks each element against its parent, and only nodes that it gave out are read.
struct JsonbView {
    enum class Type : std::uint8_t {
        Null,
        True,
        False,
        Int,
        Int5,
        Float,
        Float5,
        Text,
        TextJ,
        Text5,
        TextRaw,
        Array,
        Object
    };

    static constexpr unsigned typeCount = 13;

    struct Element {
        Type type;
        std::uint32_t begin;
        std::uint32_t end;

        [[nodiscard]] bool isWord() const {
            return isOneOf(type, Type::Null, Type::True, Type::False);
        }
        [[nodiscard]] bool isNumber() const {
            return isOneOf(type, Type::Int, Type::Int5, Type::Float, Type::Float5);
        }
        [[nodiscard]] bool isText() const {
            return isOneOf(type, Type::Text, Type::TextJ, Type::Text5, Type::TextRaw);
        }
        /// The format numbers its types without a gap, and keeps the rest in reserve.
        [[nodiscard]] bool hasKnownType() const { return static_cast<unsigned>(type) < typeCount; }
    };

    std::string_view blob;

    /// Tells whether the outer header fits the blob, which is how SQLite tells JSONB from text.
    [[nodiscard]] bool hasValidHeader() const {
        Element root{};
        return decode(0, static_cast<NodeId>(blob.size()), root) && root.end == blob.size() &&
               (!root.isWord() || root.begin == root.end);
    }

    /// Reads every element, and throws for the first that is damaged.
    void checkWhole(Context& context, NodeId node = 0, std::size_t depth = 0) const;

    /// Tells whether each scalar is spelled as its type demands, which reading does not insist on.
    /// The blob must have passed `checkWhole`.
    [[nodiscard]] bool isStrictlyTyped(NodeId node = 0) const;

    [[nodiscard]] Kind containerKind(NodeId node) const {
        const Type type = typeAt(node);
        if (!isOneOf(type, Type::Array, Type::Object)) return Kind::Null;
        return type == Type::Array ? Kind::Array : Kind::Object;
    }

    [[nodiscard]] Cursor children(NodeId container) const {
        const Element found = element(container);
        return {found.begin, found.end};
    }

    Entry take(Cursor& cursor, bool isObject) const {
        const Entry entry{cursor.position,
                          isObject ? element(cursor.position, cursor.end).end : cursor.position};
        cursor.position = element(entry.value, cursor.end).end;
        return entry;
    }

    [[nodiscard]] ByteRange extent(NodeId container) const {
        const Element found = element(container);
        return {found.begin, found.end};
    }

    [[nodiscard]] Value scalar(Context& context, NodeId node) const {
        const Element found = element(node);
        if (found.isWord()) {
            return found.type == Type::Null ? Value() : Value::ofBool(found.type == Type::True);
        }
        if (!found.isNumber()) {
            return Value::ofString(isShortAndPlain(payload(found)) ? payload(found)
                                                                   : key(context, node));
        }
        const Value number = readShortDecimal(payload(found));
        return number.isNull() ? anyNumber(context, node) : number;
    }

    [[nodiscard]] std::string_view key(Context& context, NodeId node) const;

    /// Gives the value of the first of the next `most` members that has the key, or noNode.
    NodeId findKey(Context& context, Cursor& cursor, const Key& name, std::size_t most) const {
        for (; !cursor.atEnd() && most > 0; --most) {
            const NodeId start = cursor.position;
            const Element found = element(start, cursor.end);
            cursor.position = element(found.end, cursor.end).end;
            if (found.type == Type::Text ? name.equals(payload(found))
                                         : key(context, start) == name.text) {
                return found.end;
            }
        }
        return noNode;
    }

    /// Gives null unless the node is what readShortDecimal reads.
    [[nodiscard]] Value shortDecimal(NodeId node) const {
        const Element found = element(node);
        return found.isNumber() ? readShortDecimal(payload(found)) : Value();
    }

    /// Gives an empty text unless the node is a number in plain JSON's spelling.
    [[nodiscard]] std::string_view numberText(NodeId node) const;

    [[nodiscard]] static bool keysMayHaveEscapes() { return true; }

private:
    [[nodiscard]] unsigned byteAt(std::size_t offset) const {
        return static_cast<unsigned char>(blob[offset]);
    }
    [[nodiscard]] Type typeAt(NodeId node) const { return static_cast<Type>(byteAt(node) & 0xF); }
    [[nodiscard]] std::string_view payload(const Element& found) const {
        return {blob.data() + found.begin, found.end - found.begin};
    }

    bool decode(NodeId node, NodeId limit, Element& found) const {
        if (node >= limit) return false;
        std::uint64_t size = byteAt(node) >> 4;
        std::uint32_t begin = node + 1;
        if (size == 12 && begin < limit) {
            size = byteAt(begin++);
        } else if (size >= 12) {
            const std::uint32_t width = 1U << (size - 12);
            if (width > limit - begin) return false;
            size = (byteAt(begin) << 8) | byteAt(begin + 1);
            for (std::uint32_t i = 2; i < width; ++i) size = (size << 8) | byteAt(begin + i);
            begin += width;
        }
        found = {typeAt(node), begin, begin + static_cast<std::uint32_t>(size)};
        return size <= limit - begin && found.hasKnownType();
    }

    [[nodiscard]] Element element(NodeId node, NodeId limit) const {
        Element found{};
        if (!decode(node, limit, found)) [[unlikely]] {
            damaged(node, "an element has a reserved type or runs past the end of its container");
        }
        return found;
    }

    /// The node must have been checked by `take` or `hasValidHeader`.
    [[nodiscard]] Element element(NodeId node) const {
        const unsigned sizeClass = byteAt(node) >> 4;
        if (sizeClass < 12) return {typeAt(node), node + 1, node + 1 + sizeClass};
        if (sizeClass == 12) return {typeAt(node), node + 2, node + 2 + byteAt(node + 1)};
        return element(node, static_cast<NodeId>(blob.size()));
    }

    [[nodiscard]] Value anyNumber(Context& context, NodeId node) const;
    [[noreturn]] void damaged(NodeId node, const char* cause) const;
};

} // namespace simfil
