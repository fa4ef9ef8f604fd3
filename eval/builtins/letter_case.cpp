#include "eval/builtins/letter_case.hpp"

#include "text/utf8.hpp"

#include <utf8proc.h>

#include <array>
#include <span>

namespace simfil {

namespace {

constexpr utf8proc_int32_t capitalDottedI = U'İ';
constexpr utf8proc_int32_t capitalSharpS = U'ẞ';
constexpr utf8proc_int32_t capitalSigma = U'Σ';
constexpr utf8proc_int32_t finalSigma = U'ς';

utf8proc_int32_t takeCodePoint(Budget& budget, std::string_view& text) {
    budget.spend(1);
    const CodePoint next = decodeUtf8(text);
    text.remove_prefix(next.size);
    return static_cast<utf8proc_int32_t>(next.value);
}

void appendCodePoint(std::string& out, utf8proc_int32_t codePoint) {
    appendUtf8(out, static_cast<char32_t>(codePoint));
}

/// Unicode's property Cased: also Roman numerals, letters in circles and squares, ª and º.
bool isCased(utf8proc_int32_t c) {
    const utf8proc_category_t category = utf8proc_category(c);
    const bool isEnclosedCapital = c >= 0x1F130 && c <= 0x1F189 && (c - 0x1F130) % 0x20 < 26;
    return category == UTF8PROC_CATEGORY_LU || category == UTF8PROC_CATEGORY_LL ||
           category == UTF8PROC_CATEGORY_LT || utf8proc_toupper(c) != c ||
           utf8proc_tolower(c) != c || c == 0xAA || c == 0xBA || isEnclosedCapital;
}

/// Unicode's property Case_Ignorable: marks, modifiers, and punctuation that stands inside words.
bool isCaseIgnorable(utf8proc_int32_t c) {
    constexpr std::u32string_view insideWords =
        U"'.:\u00B7\u0387\u055F\u05F4\u2018\u2019\u2024\u2027\uFE13\uFE52\uFE55\uFF07\uFF0E\uFF1A";
    const utf8proc_category_t category = utf8proc_category(c);
    return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME ||
           category == UTF8PROC_CATEGORY_CF || category == UTF8PROC_CATEGORY_LM ||
           category == UTF8PROC_CATEGORY_SK ||
           insideWords.find(static_cast<char32_t>(c)) != std::u32string_view::npos;
}

bool startsCased(Budget& budget, std::string_view text) {
    while (!text.empty()) {
        if (const utf8proc_int32_t c = takeCodePoint(budget, text); !isCaseIgnorable(c))
            return isCased(c);
    }
    return false;
}

bool endsCased(Budget& budget, std::string_view text) {
    while (!text.empty()) {
        std::size_t start = text.size() - 1;
        while (isContinuationByte(text[start])) --start;
        std::string_view last = text.substr(start);
        if (const utf8proc_int32_t c = takeCodePoint(budget, last); !isCaseIgnorable(c))
            return isCased(c);
        text = text.substr(0, start);
    }
    return false;
}

} // namespace

// utf8proc maps case one to one, but folds it in full. The small letters that become several
// capitals, such as ß and ﬁ, are those that fold to several.
std::string inUpperCase(Budget& budget, std::string_view text) {
    std::string mapped;
    while (!text.empty()) {
        const utf8proc_int32_t c = takeCodePoint(budget, text);
        std::array<utf8proc_int32_t, 4> folded{};
        const bool mayExpand = c >= 0x80 && c != capitalDottedI && c != capitalSharpS;
        const utf8proc_ssize_t count =
            mayExpand ? utf8proc_decompose_char(c, folded.data(), folded.size(), UTF8PROC_CASEFOLD,
                                                nullptr)
                      : 1;
        if (count < 2) folded[0] = c;
        for (const utf8proc_int32_t part : std::span(folded).first(
                 static_cast<std::size_t>(std::clamp<utf8proc_ssize_t>(count, 1, folded.size())))) {
            appendCodePoint(mapped, utf8proc_toupper(part));
        }
    }
    return mapped;
}

std::string inLowerCase(Budget& budget, std::string_view text) {
    std::string mapped;
    for (std::string_view rest = text; !rest.empty();) {
        const std::string_view before = text.substr(0, text.size() - rest.size());
        const utf8proc_int32_t c = takeCodePoint(budget, rest);
        const bool endsWord =
            c == capitalSigma && endsCased(budget, before) && !startsCased(budget, rest);
        appendCodePoint(mapped, endsWord ? finalSigma : utf8proc_tolower(c));
        if (c == capitalDottedI) mapped += "\u0307";
    }
    return mapped;
}

} // namespace simfil
