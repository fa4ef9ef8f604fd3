// A packed value is a tag, the node if the tag says so, and the content. The content of a number
// is its eight bytes; any other but that of null and the bools starts with its size in four.
#include "eval/operations/packed_value.hpp"

#include "eval/geometry/geometry.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/range.hpp"
#include "eval/regex/regex.hpp"

namespace simfil {
namespace {

constexpr std::uint8_t hasNodeBit = 0x80;

/// Appends one value in its packed form.
class Packer {
public:
    Packer(Context& context, std::string& out, Nodes nodes)
        : context_(context), out_(out), nodes_(nodes) {}

    void pack(const Value& value, std::size_t depth) {
        switch (value.kind()) {
        case Kind::Null: return start(PackedTag::Null, value);
        case Kind::Bool: return start(value.isTrue() ? PackedTag::True : PackedTag::False, value);
        case Kind::Int: return start(PackedTag::Int, value, value.integer());
        case Kind::Float:
            if (value.isLongInteger()) return text(PackedTag::LongInteger, value, value.text());
            return start(PackedTag::Float, value, value.real());
        case Kind::String: return text(PackedTag::String, value, value.text());
        case Kind::Bytes: return text(PackedTag::Bytes, value, value.text());
        case Kind::Regex: return text(PackedTag::Regex, value, value.regex().source());
        default: return value.isStored() ? stored(value) : composite(value, depth);
        }
    }

private:
    template <typename... Plain>
    void start(PackedTag tag, const Value& value, const Plain&... content) {
        if (nodes_ == Nodes::Forgotten || !value.isLocated())
            return appendPlain(out_, tag, content...);
        appendPlain(out_, static_cast<std::uint8_t>(static_cast<std::uint8_t>(tag) | hasNodeBit),
                    value.node(), content...);
    }

    void text(PackedTag tag, const Value& value, std::string_view content) {
        context_.budget.spendOnBytes(content.size());
        start(tag, value, static_cast<std::uint32_t>(content.size()));
        out_ += content;
    }

    void stored(const Value& value) {
        const Document& document = value.document();
        const auto [begin, end] = document.text().bytesOf(value.node());
        text(PackedTag::Json, value, document.bytes().substr(begin, end - begin));
    }

    [[gnu::noinline]] void composite(const Value& value, std::size_t depth) {
        checkNesting(depth);
        text(value.is(Kind::Array)    ? PackedTag::Array
             : value.is(Kind::Object) ? PackedTag::Object
             : value.is(Kind::Range)  ? PackedTag::Range
                                      : PackedTag::Geometry,
             value, "");
        const std::size_t begin = out_.size();
        if (value.is(Kind::Geometry)) {
            geometry(value.geometry());
        } else if (value.is(Kind::Range)) {
            for (const Value& part :
                 {value.range().first, value.range().last, value.range().givenStep})
                pack(part.withoutNode(), depth + 1);
        } else {
            context_.budget.spend(value.items().size());
            for (const Value& item : value.items()) pack(item, depth + 1);
        }
        context_.arena.checkRoomFor(out_.size() - begin);
        const auto size = static_cast<std::uint32_t>(
            Value::ofPacked(std::string_view(out_).substr(begin)).text().size());
        std::memcpy(&out_[begin - sizeof size], &size, sizeof size);
    }

    void geometry(const Geometry& whole) {
        context_.budget.spend(1 + whole.positions.size());
        appendPlain(out_, whole);
        for (const Position& position : whole.positions) appendPlain(out_, position);
        for (const Geometry& part : whole.parts()) geometry(part);
    }

    Context& context_;
    std::string& out_;
    Nodes nodes_;
};

/// The fields of one packed value.
struct PackedParts {
    PackedTag tag = PackedTag::Null;
    std::optional<NodeId> node;
    std::string_view content;
};

[[gnu::always_inline]] inline PackedParts takeParts(std::string_view& bytes) {
    const auto first = takePlain<std::uint8_t>(bytes);
    PackedParts parts{static_cast<PackedTag>(first & ~hasNodeBit), std::nullopt, {}};
    if ((first & hasNodeBit) != 0) parts.node = takePlain<NodeId>(bytes);
    std::size_t size = 0;
    switch (parts.tag) {
    case PackedTag::Null:
    case PackedTag::False:
    case PackedTag::True: break;
    case PackedTag::Int:
    case PackedTag::Float: size = sizeof(double); break;
    default: size = takePlain<std::uint32_t>(bytes);
    }
    parts.content = {bytes.data(), size};
    bytes.remove_prefix(size);
    return parts;
}

/// The pointers that were packed with it are replaced, and its cache is not taken along.
Geometry takeGeometry(Context& context, std::string_view& bytes) {
    auto geometry = takePlain<Geometry>(bytes);
    context.budget.spend(1 + geometry.positions.size());
    const std::span<Position> positions =
        context.arena.allocateArray<Position>(geometry.positions.size());
    for (Position& position : positions) position = takePlain<Position>(bytes);
    const std::span<Geometry> parts = context.arena.allocateArray<Geometry>(geometry.partCount);
    for (Geometry& part : parts) part = takeGeometry(context, bytes);
    geometry.positions = positions;
    geometry.firstPart = parts.data();
    geometry.cache = nullptr;
    return geometry;
}

[[gnu::noinline]] Value containerOfText(Context& context, std::string_view json) {
    context.budget.spendOnBytes(json.size());
    Document& document = context.arena.own(std::make_shared<Document>(false), sizeof(Document));
    document.openCopy(context, json);
    return document.read(context, 0);
}

std::span<const Value> unpackedItems(Context& context, std::string_view content,
                                     std::optional<NodeId> root) {
    std::size_t count = 0;
    for (std::string_view rest = content; !rest.empty(); takeParts(rest)) ++count;
    context.budget.spend(count);
    const std::span<Value> items = context.arena.allocateArray<Value>(count);
    for (Value& item : items) item = unpacked(context, takePacked(content), root);
    return items;
}

} // namespace

void appendAnyPacked(Context& context, std::string& out, const Value& value, Nodes nodes) {
    Packer(context, out, nodes).pack(value, 0);
}

Value takeAnyPacked(std::string_view& bytes) {
    const char* start = bytes.data();
    auto [tag, node, content] = takeParts(bytes);
    Value scalar;
    switch (tag) {
    case PackedTag::Null: break;
    case PackedTag::False:
    case PackedTag::True: scalar = Value::ofBool(tag == PackedTag::True); break;
    case PackedTag::Int: scalar = Value::ofInt(takePlain<std::int64_t>(content)); break;
    case PackedTag::Float: scalar = Value::ofFloat(takePlain<double>(content)); break;
    case PackedTag::LongInteger: scalar = Value::ofLongInteger(content); break;
    case PackedTag::String: scalar = Value::ofString(content); break;
    case PackedTag::Bytes: scalar = Value::ofBytes(content); break;
    default: return Value::ofPacked({start, bytes.data()});
    }
    return node ? scalar.locatedAt(*node) : scalar;
}

Value unpacked(Context& context, const Value& taken, std::optional<NodeId> root) {
    if (!taken.is(Kind::Packed)) {
        return root && taken.isLocated() ? context.document->read(context, *root + taken.node())
                                         : taken.withoutNode();
    }
    std::string_view bytes = taken.text();
    auto [tag, node, content] = takeParts(bytes);
    if (root && node) return context.document->read(context, *root + *node);
    switch (tag) {
    case PackedTag::Json: return containerOfText(context, content);
    case PackedTag::Array: return Value::ofArray(unpackedItems(context, content, root));
    case PackedTag::Object: return makeObject(context, unpackedItems(context, content, root));
    case PackedTag::Regex:
        return Value::ofRegex(context.arena.own(std::make_shared<Regex>(content), content.size()));
    case PackedTag::Range: {
        const std::span<const Value> parts = unpackedItems(context, content, root);
        return Value::ofRange(*context.arena.make(Range::between(parts[0], parts[1], parts[2])));
    }
    default: return Value::ofGeometry(*context.arena.make(takeGeometry(context, content)));
    }
}

} // namespace simfil
