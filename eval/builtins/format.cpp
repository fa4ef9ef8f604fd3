#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

Value joinAsText(Context& context, Arguments pieces) {
    std::string text;
    for (const Value& piece : pieces) appendText(context, text, piece);
    return Value::ofString(context.arena.copy(text));
}

/// Gives the offset of the brace that closes a placeholder, past its own braces and strings; or
/// npos.
std::size_t placeholderEnd(std::string_view text) {
    int depth = 0;
    char quote = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (c == '\\') {
            ++at;
        } else if (quote != 0) {
            quote = c == quote ? '\0' : quote;
        } else if (c == '"' || c == '\'') {
            quote = c;
        } else if (c == '{') {
            ++depth;
        } else if (c == '}' && depth-- == 0) {
            return at;
        }
    }
    return std::string_view::npos;
}

ExpressionId lowerFormat(CallSite& site) {
    const syntax::Node& literal = site.syntaxOf(0);
    // Text from a document or a parameter must never run as a query.
    if (literal.kind != syntax::NodeKind::String) {
        site.refuse(0,
                    "format() needs a string literal, as in format('{name} has {#lanes} lanes')");
    }
    ExpressionBuilder& builder = site.builder();
    std::vector<ExpressionId> pieces;
    std::string text;
    for (std::string_view rest = literal.text; !rest.empty();) {
        const char c = rest[0];
        rest.remove_prefix(1);
        if ((c != '{' && c != '}') || rest.starts_with(c)) {
            text += c;
            if (c == '{' || c == '}') rest.remove_prefix(1);
            continue;
        }
        const std::size_t end = c == '{' ? placeholderEnd(rest) : std::string_view::npos;
        if (end == std::string_view::npos) {
            site.refuse(
                0,
                fmt::format(
                    "the text of format() has a lone '{0}'; write {0}{0} for the brace itself", c));
        }
        pieces.push_back(builder.text(text));
        text.clear();
        pieces.push_back(site.scope().lowerEmbedded(rest.substr(0, end), literal.span));
        rest.remove_prefix(end + 1);
    }
    pieces.push_back(builder.text(text));
    site.scope().pointAt(site.node());
    return builder.call({"format", joinAsText}, std::move(pieces));
}

} // namespace

std::span<const Builtin> formatBuiltins() {
    static constexpr auto table = std::to_array<Builtin>({
        {"format", Notation::Function, takes(1), lowerFormat, "format('text {e}')",
         "The text with each query in braces replaced by its value; {{ and }} are braces.",
         "format('{2 + 2} {{lanes}}')"},
    });
    return table;
}

} // namespace simfil
