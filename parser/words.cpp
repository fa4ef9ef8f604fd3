#include "parser/words.hpp"

#include "parser/operators.hpp"
#include "text/literals.hpp"
#include "text/utf8.hpp"

#include <boost/spirit/home/support/char_encoding/unicode/query.hpp>

#include <algorithm>

namespace simfil::syntax {
namespace {

namespace ucd = boost::spirit::ucd;

/// Typographic quotes and no-break spaces must not pass for names: they would match nothing,
/// silently.
bool isLetterLike(char32_t codePoint) {
    const auto category = ucd::get_major_category(codePoint);
    return category == ucd::properties::letter || category == ucd::properties::mark ||
           category == ucd::properties::number ||
           // These are letters newer than Boost's tables.
           ucd::get_category(codePoint) == ucd::properties::unassigned;
}

bool isBare(std::string_view key) {
    return !key.empty() && key != "_" && nameLength(key) == key.size() &&
           key.find('\\') == std::string_view::npos;
}

} // namespace

std::size_t nameCharacterLength(std::string_view text) {
    if (text.empty()) return 0;
    if (text[0] == '\\') return text.size() > 1 ? 1 + decodeUtf8(text.substr(1)).size : 0;
    if (isAscii(text[0])) {
        return isAsciiLetter(text[0]) || isDigit(text[0]) || text[0] == '_' ? 1 : 0;
    }
    const CodePoint next = decodeUtf8(text);
    return isLetterLike(next.value) ? next.size : 0;
}

std::size_t nameLength(std::string_view text) {
    if (text.empty() || isDigit(text[0])) return 0;
    std::size_t length = 0;
    while (const std::size_t next = nameCharacterLength(text.substr(length))) length += next;
    return length;
}

std::size_t stringEnd(std::string_view query, std::size_t quote) {
    for (std::size_t at = quote + 1; at < query.size(); at += query[at] == '\\' ? 2 : 1) {
        if (query[at] == query[quote]) return at + 1;
    }
    return std::string_view::npos;
}

bool isKeyword(std::string_view word) {
    return std::ranges::any_of(
        keywords, [&](std::string_view keyword) { return equalsIgnoringCase(word, keyword); });
}

bool isAllCapitals(std::string_view word) {
    bool hasCapital = false;
    while (!word.empty()) {
        const CodePoint next = decodeUtf8(word);
        if (next.size == 0 || next.value == '\\' || ucd::is_lowercase(next.value)) return false;
        hasCapital = hasCapital || ucd::is_uppercase(next.value);
        word.remove_prefix(next.size);
    }
    return hasCapital;
}

std::string memberAfterDot(std::string_view key) {
    return isBare(key) ? std::string(key) : inQuotes(key);
}

std::string memberAtStart(std::string_view key) {
    return isBare(key) && !isKeyword(key) ? std::string(key) : "_." + memberAfterDot(key);
}

void appendMember(std::string& path, std::string_view key) {
    path += path.empty() ? memberAtStart(key) : '.' + memberAfterDot(key);
}

} // namespace simfil::syntax
