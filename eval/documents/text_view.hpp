#pragma once

#include "eval/documents/json_scalars.hpp"
#include "eval/documents/nodes.hpp"

namespace simfil {

/// Valid JSON text, with its tokens: the offset of every value, key, bracket, comma and colon.
/// An opening bracket holds a link to its closing one instead. A node is the number of a token.
/// Scalars stay text until they are read.
struct TextView {
    static constexpr std::uint32_t linkBit = 1U << 31;
    static constexpr std::uint32_t objectBit = 1U << 30;
    static constexpr std::uint32_t targetMask = objectBit - 1;

    const char* text = nullptr;
    const std::uint32_t* tokens = nullptr;
    std::uint32_t size = 0;
    bool hasEscapes = false;
    bool hasEscapedKeys = false;
    /// Texts that share this, unless it is zero, have the same keys at the same nodes.
    std::uint64_t layout = 0;

    [[nodiscard]] std::uint32_t tokenCount() const {
        return tokens[0] < linkBit ? 1 : children(0).end + 1;
    }

    /// Gives Kind::Null for every scalar.
    [[nodiscard]] Kind containerKind(NodeId node) const {
        if (tokens[node] < linkBit) return Kind::Null;
        return (tokens[node] & objectBit) != 0 ? Kind::Object : Kind::Array;
    }

    [[nodiscard]] Cursor children(NodeId container) const {
        return {container + 1, tokens[container] & targetMask};
    }

    Entry take(Cursor& cursor, bool isObject) const {
        const Entry entry{cursor.position, cursor.position + (isObject ? 2 : 0)};
        const std::uint32_t token = tokens[entry.value];
        cursor.position = entry.value + 2;
        if (token >= linkBit) [[unlikely]]
            cursor.position = (token & targetMask) + 2;
        return entry;
    }

    /// Gives the key of the member whose value the node is. An element and the root have none.
    [[nodiscard]] std::optional<NodeId> keyBefore(NodeId node) const {
        const bool followsColon =
            node > 2 && tokens[node - 1] < linkBit && text[tokens[node - 1]] == ':';
        return followsColon ? std::optional(node - 2) : std::nullopt;
    }

    /// Covers every key inside the container.
    [[nodiscard]] ByteRange extent(NodeId container) const {
        NodeId first = container + 1;
        while (tokens[first] >= linkBit) ++first;
        return {tokens[first], tokens[children(container).end]};
    }

    /// Where the node's text begins and ends.
    [[nodiscard]] ByteRange bytesOf(NodeId node) const {
        if (tokens[node] < linkBit) {
            return {tokens[node], tokens[node] + static_cast<std::uint32_t>(
                                                     trimAsciiSpace(untilNextToken(node)).size())};
        }
        ByteRange range = extent(node);
        for (NodeId bracket = node; tokens[bracket] >= linkBit; ++bracket) {
            for (--range.begin; isAsciiSpace(text[range.begin]);) --range.begin;
        }
        return {range.begin, range.end + 1};
    }

    [[nodiscard]] Value scalar(Context& context, NodeId node) const {
        switch (text[tokens[node]]) {
        case '"': return Value::ofString(string(context, node, hasEscapes));
        case 't': return Value::ofBool(true);
        case 'f': return Value::ofBool(false);
        case 'n': return {};
        default: break;
        }
        const Value number = readShortDecimal(untilNextToken(node));
        return number.isNull() ? readAnyDecimal(context, untilNextToken(node)) : number;
    }

    [[nodiscard]] std::string_view key(Context& context, NodeId node) const {
        return string(context, node, hasEscapedKeys);
    }

    /// Gives the value of the first of the next `most` members that has the key, or noNode.
    NodeId findKey(Context& context, Cursor& cursor, const Key& name, std::size_t most) const {
        const bool comparesBytes = !hasEscapedKeys && name.isPlain;
        for (; !cursor.atEnd() && most > 0; --most) {
            const Entry entry = take(cursor, true);
            const bool hasWord = tokens[entry.start] + sizeof name.prefix <= size;
            if (comparesBytes && hasWord ? hasKeyBytes(entry.start, name)
                                         : hasDecodedKey(context, entry.start, name)) {
                return entry.value;
            }
        }
        return noNode;
    }

    /// Gives null unless the node is what readShortDecimal reads.
    [[nodiscard]] Value shortDecimal(NodeId node) const {
        return tokens[node] < linkBit ? readShortDecimal(untilNextToken(node)) : Value();
    }

    /// Gives an empty text unless the node is a number.
    [[nodiscard]] std::string_view numberText(NodeId node) const {
        if (tokens[node] >= linkBit ||
            (text[tokens[node]] != '-' && !isDigit(text[tokens[node]]))) {
            return {};
        }
        const std::string_view padded = untilNextToken(node);
        return padded.substr(0, decimalLength(padded));
    }

    [[nodiscard]] bool keysMayHaveEscapes() const { return hasEscapedKeys; }

private:
    [[nodiscard]] bool hasKeyBytes(NodeId node, const Key& name) const {
        const char* content = text + tokens[node] + 1;
        if ((loadWord(content) & name.mask) != name.prefix) [[likely]]
            return false;
        const std::size_t length = name.text.size();
        return length < sizeof name.prefix || (tokens[node + 1] - tokens[node] > length + 1 &&
                                               content[length] == '"' && name.endsAt(content));
    }

    [[gnu::noinline]] bool hasDecodedKey(Context& context, NodeId node, const Key& name) const {
        return key(context, node) == name.text;
    }

    [[gnu::noinline]] static const char* quoteBeforeBlanks(Context& context, const char* last) {
        const char* quote = last;
        while (*quote != '"') --quote;
        context.budget.spend(static_cast<std::size_t>(last - quote) / 8);
        return quote;
    }

    [[nodiscard]] std::string_view untilNextToken(NodeId node) const {
        return {text + tokens[node], text + tokens[node + 1]};
    }

    [[nodiscard]] std::string_view string(Context& context, NodeId node,
                                          bool mayHaveEscapes) const {
        const char* closingQuote = text + tokens[node + 1] - 1;
        if (*closingQuote != '"') [[unlikely]]
            closingQuote = quoteBeforeBlanks(context, closingQuote);
        const std::string_view content(text + tokens[node] + 1, closingQuote);
        return mayHaveEscapes && !isShortAndPlain(content) ? unescapeJson(context, content)
                                                           : content;
    }
};

} // namespace simfil
