#include "eval/documents/jsonb_view.hpp"

namespace simfil {

void JsonbView::checkWhole(Context& context, NodeId node, std::size_t depth) const {
    context.budget.spend(1);
    const Kind kind = containerKind(node);
    if (kind == Kind::Null) {
        if (scalar(context, node).isNullOrBool() && byteAt(node) > 2) {
            damaged(node, "null, true or false has a payload");
        }
        return;
    }
    checkNesting(depth);
    const Arena::Mark mark = context.arena.mark();
    for (Cursor cursor = children(node); !cursor.atEnd(); context.arena.rewind(mark)) {
        const Entry entry = take(cursor, kind == Kind::Object);
        if (kind == Kind::Object) static_cast<void>(key(context, entry.start));
        checkWhole(context, entry.value, depth + 1);
    }
}

bool JsonbView::isStrictlyTyped(NodeId node) const {
    const Element found = element(node);
    const std::string_view text = payload(found);
    const auto lacks = [&](std::string_view anyOf) {
        return text.find_first_of(anyOf) == std::string_view::npos;
    };
    const bool hasControl =
        std::ranges::any_of(text, [](char c) { return static_cast<unsigned char>(c) < ' '; });
    switch (found.type) {
    case Type::Int: return lacks(".eE");
    case Type::Int5: return !lacks("xX");
    case Type::Float:
    case Type::Float5: return !lacks(".eE") && lacks("xX");
    case Type::Text: return !hasControl && lacks("\"\\");
    case Type::TextJ: return !hasControl;
    case Type::Text5: return !hasControl || !lacks("\\");
    case Type::Array:
    case Type::Object:
        for (NodeId child = found.begin; child < found.end; child = element(child).end) {
            if (!isStrictlyTyped(child)) return false;
        }
        return true;
    default: return true;
    }
}

[[gnu::noinline]] Value JsonbView::anyNumber(Context& context, NodeId node) const {
    const Element found = element(node);
    const std::string_view text = payload(found);
    context.budget.spend(4 + (text.size() / 8));
    const bool isJson5 = found.type == Type::Int5 || found.type == Type::Float5;
    if (text.empty() ||
        (isJson5 ? json5NumberLength(text) : jsonNumberLength(text)) != text.size()) {
        damaged(node, "a number is malformed");
    }
    return Value::ofNumeral(text);
}

[[gnu::noinline]] std::string_view JsonbView::key(Context& context, NodeId node) const {
    const Element found = element(node);
    if (!found.isText()) {
        damaged(node, "a key is not a string");
    }
    const std::string_view text = payload(found);
    context.budget.spendOnBytes(text.size());
    if (findInvalidUtf8(text) != std::string_view::npos) {
        damaged(node, "a string is not valid UTF-8");
    }
    return found.type == Type::TextJ || found.type == Type::Text5 ? unescapeJson(context, text)
                                                                  : text;
}

std::string_view JsonbView::numberText(NodeId node) const {
    const Element found = element(node);
    const std::string_view text = payload(found);
    const bool isPlainNumber = (found.type == Type::Int || found.type == Type::Float) &&
                               jsonNumberLength(text) == text.size();
    return isPlainNumber ? text : std::string_view();
}

[[gnu::cold, gnu::noinline]] void JsonbView::damaged(NodeId node, const char* cause) const {
    std::string bytes;
    appendHex(bytes, blob.substr(node, 8));
    fail<Fault::Document, Remedy::SkipRow>("malformed JSONB: {}, at byte {} near x'{}'", cause,
                                           node, bytes);
}

} // namespace simfil
