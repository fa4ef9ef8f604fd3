#include "eval/documents/json_scalars.hpp"

namespace simfil {

[[gnu::noinline]] Value readAnyDecimal(Context& context, std::string_view text) {
    context.budget.spend(4 + (text.size() / 8));
    return Value::ofNumeral(text.substr(0, decimalLength(text)));
}

[[gnu::noinline]] std::string_view unescapeJson(Context& context, std::string_view content) {
    context.budget.spendOnBytes(content.size());
    std::size_t backslash = content.find('\\');
    if (backslash == std::string_view::npos) return content;
    // No escape is shorter than what it stands for.
    char* const start = context.arena.allocate(content.size());
    char* out = start;
    for (; backslash != std::string_view::npos; backslash = content.find('\\')) {
        out = std::ranges::copy(content.substr(0, backslash), out).out;
        content.remove_prefix(backslash + 1);
        out = takeJsonEscape(content, out);
        if (out == nullptr) {
            fail<Fault::Document>("malformed JSONB: a string holds the unknown escape \\{}",
                                  excerpt(content, 1));
        }
    }
    return {start, std::ranges::copy(content, out).out};
}

} // namespace simfil
