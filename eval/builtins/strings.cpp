#include "eval/builtins/arguments.hpp"
#include "eval/builtins/letter_case.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"
#include "text/utf8.hpp"

#include <utf8proc.h>

namespace simfil {
namespace {

bool isWhiteSpace(char32_t codePoint) {
    const utf8proc_category_t category =
        utf8proc_category(static_cast<utf8proc_int32_t>(codePoint));
    return (codePoint >= '\t' && codePoint <= '\r') || codePoint == 0x85 ||
           category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_ZL ||
           category == UTF8PROC_CATEGORY_ZP;
}

Value toUpper(Context& context, Arguments arguments) {
    return Value::ofString(context.arena.copy(
        inUpperCase(context.budget, stringFor(context, "upper()", arguments[0]))));
}

Value toLower(Context& context, Arguments arguments) {
    return Value::ofString(context.arena.copy(
        inLowerCase(context.budget, stringFor(context, "lower()", arguments[0]))));
}

Value trimmed(Context& context, Arguments arguments) {
    std::string_view text = stringFor(context, "trim()", arguments[0]);
    while (!text.empty() && isWhiteSpace(decodeUtf8(text).value)) {
        context.budget.spend(1);
        text.remove_prefix(decodeUtf8(text).size);
    }
    while (!text.empty()) {
        std::size_t last = text.size() - 1;
        while (isContinuationByte(text[last])) --last;
        if (!isWhiteSpace(decodeUtf8(text.substr(last)).value)) break;
        context.budget.spend(1);
        text = text.substr(0, last);
    }
    return Value::ofString(text);
}

template <bool AtStart>
Value hasAffix(Context& context, Arguments operands) {
    if (!operands[0].is(Kind::String) || !operands[1].is(Kind::String)) return Value::ofBool(false);
    const std::string_view affix = operands[1].text();
    context.budget.spendOnBytes(affix.size());
    return Value::ofBool(AtStart ? operands[0].text().starts_with(affix)
                                 : operands[0].text().ends_with(affix));
}

/// The position is the offset of the next piece.
bool nextPiece(Context& context, Arguments arguments, std::uint64_t& position, Value& out) {
    if (arguments[0].isNull() || arguments[1].isNull() ||
        (arguments[0].is(Kind::String) && arguments[0].text().empty())) {
        out = {};
        return position++ == 0;
    }
    if (!arguments[0].is(Kind::String)) failArgument("split()", "a string", arguments[0]);
    const std::string_view text = arguments[0].text();
    const std::string_view separator = stringFor(context, "the separator of split()", arguments[1]);
    const bool keepsEmpty = arguments.size() < 3 || arguments[2].isTrue();
    while (position <= text.size()) {
        const std::size_t end = separator.empty()
                                    ? text.size()
                                    : std::min(findText(text, separator, position), text.size());
        out = Value::ofString(text.substr(position, end - position));
        context.budget.spend(1 + (out.text().size() / 16));
        position = end + std::max<std::size_t>(separator.size(), 1);
        if (keepsEmpty || !out.text().empty()) return true;
    }
    return false;
}

} // namespace

std::span<const Builtin> stringBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"startswith",
         Infix,
         takes(2),
         scalar<hasAffix<true>>,
         "a startswith b",
         "Whether one string starts with the other; false for other types.",
         "'Harbour Road' startswith 'Har'",
         {.meaning = Meaning::StartsWith}},
        {"endswith",
         Infix,
         takes(2),
         scalar<hasAffix<false>>,
         "a endswith b",
         "Whether one string ends with the other; false for other types.",
         "'Harbour Road' endswith 'Lane'",
         {.meaning = Meaning::EndsWith}},
        {"lower", Function, takes(1), strict<toLower>, "lower(s)",
         "In lower case, by Unicode's rules.", "lower('ÅRE')"},
        {"upper", Function, takes(1), strict<toUpper>, "upper(s)",
         "In upper case, by Unicode's rules.", "upper('Zürich')"},
        {"trim", Function, takes(1), strict<trimmed>, "trim(s)",
         "Without white space at either end.", "trim('  a b ')"},
        {"split",
         Function,
         takes(2, 3),
         generator<nextPiece>,
         "split(s, separator[, keep_empty])",
         "The pieces between the separators; empty ones too, unless keep_empty is false.",
         "split('a,,b', ',', false)",
         {.yieldsSeveral = true}},
    });
    return table;
}

} // namespace simfil
