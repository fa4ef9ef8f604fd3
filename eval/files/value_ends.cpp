#include "eval/files/value_ends.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/formats/yaml_strings.hpp"
#include "eval/json/tolerant_json.hpp"
#include "text/utf8.hpp"

#include <array>

namespace simfil {
namespace {

constexpr std::size_t npos = TextWindow::npos;
constexpr std::size_t sampledLines = 200;
constexpr std::string_view utf8Mark = "\xEF\xBB\xBF";

constexpr auto isStructural = [] {
    std::array<bool, 256> table{};
    for (const char c : std::string_view("{}[]\"'/")) table[static_cast<unsigned char>(c)] = true;
    return table;
}();

std::size_t skipString(TextWindow& text, std::size_t from, std::size_t limit) {
    const char quote = text[from];
    for (std::size_t at = from + 1; at < limit && text.has(at);) {
        const std::string_view held = text.held().substr(0, limit);
        for (; at < held.size(); at += held[at] == '\\' ? 2U : 1U) {
            if (held[at] == quote) return at + 1;
        }
    }
    return npos;
}

/// Gives the same offset if no comment starts there, and npos if it is not closed before the limit.
std::size_t skipComment(TextWindow& text, std::size_t from, std::size_t limit = npos) {
    if (text[from] != '/' || !text.has(from + 1)) return from;
    if (text[from + 1] == '/') return text.findLineEnd(from, limit);
    if (text[from + 1] != '*') return from;
    for (std::size_t at = from + 3; at < limit && text.has(at); ++at) {
        if (text[at] == '/' && text[at - 1] == '*') return at + 1;
    }
    return npos;
}

std::size_t skipContainer(TextWindow& text, std::size_t from, std::size_t limit) {
    if (const std::size_t size =
            sizeOfPlainContainer(text.held().substr(from, std::max(limit, from) - from)))
        return from + size;
    std::size_t depth = 0;
    for (std::size_t at = from; at < limit && text.has(at);) {
        const char c = text[at];
        if (!isStructural[static_cast<unsigned char>(c)]) {
            const std::string_view held = text.held();
            while (at < held.size() && !isStructural[static_cast<unsigned char>(held[at])]) ++at;
        } else if (c == '"' || c == '\'') {
            at = skipString(text, at, limit);
        } else if (c == '/') {
            at = std::max(skipComment(text, at, limit), at + 1);
        } else {
            ++at;
            if (c == '{' || c == '[') {
                ++depth;
            } else if (--depth == 0) {
                return at;
            }
        }
    }
    return npos;
}

/// Gives the word without its quotes.
std::string_view wordAt(TextWindow& text, std::size_t from, std::size_t end) {
    const std::string_view word = text.held().substr(from, end - from);
    return word.size() > 1 && (word[0] == '"' || word[0] == '\'') ? word.substr(1, word.size() - 2)
                                                                  : word;
}

/// Visits each member's key and the offset of its value, until `visit` returns true.
template <typename Visit>
void forEachMember(TextWindow& text, std::size_t object, std::size_t limit, const Visit& visit) {
    for (std::size_t at = object; text.has(at) && text[at] == (at == object ? '{' : ',');) {
        const std::size_t key = skipBlanks(text, at + 1);
        const std::size_t keyEnd = skipValue(text, key, limit);
        const std::size_t colon = keyEnd == npos ? key : skipBlanks(text, keyEnd);
        if (!text.has(colon) || text[colon] != ':' || keyEnd == npos) return;
        const std::size_t value = skipBlanks(text, colon + 1);
        if (!text.has(value) || visit(std::string(wordAt(text, key, keyEnd)), value)) return;
        const std::size_t valueEnd = skipValue(text, value, limit);
        if (valueEnd == npos) return;
        at = skipBlanks(text, valueEnd);
    }
}

/// Gives nothing if the object has none, or none within the limit.
std::optional<std::string> typeOfObject(TextWindow& text, std::size_t object, std::size_t limit) {
    std::optional<std::string> type;
    forEachMember(text, object, limit, [&](const std::string& key, std::size_t value) {
        const std::size_t end = key == "type" ? skipValue(text, value, limit) : npos;
        if (end != npos) type = wordAt(text, value, end);
        return key == "type";
    });
    return type;
}

bool isOneValue(TextWindow& text, std::size_t begin, std::size_t end) {
    const std::size_t valueEnd = skipValue(text, begin, end + 1);
    return valueEnd <= end && isBlank(text.held().substr(valueEnd, end - valueEnd));
}

/// The lines inside a comment would pass for bad records.
bool isLoneDocumentWithComment(TextWindow& text, std::size_t limit) {
    const std::size_t end = text[0] == '{' || text[0] == '[' ? skipValue(text, 0, limit) : npos;
    if (end == npos) return false;
    const std::size_t next = skipBlanks(text, end, limit);
    return !text.has(next) && !isBlank(text.held().substr(end));
}

/// What the first lines of a text look like.
struct LineSample {
    /// These count the lines that are neither blank nor comments: all, those that start an array or
    /// an object, and those that are a whole one.
    std::size_t lines = 0;
    std::size_t openings = 0;
    std::size_t records = 0;
    bool startsWithValue = false;
    bool startsWithOpenArray = false;
    /// This tells whether a lone bracket has an indented line after it.
    bool hasIndentedDocument = false;
};

LineSample sampleLines(TextWindow& text, std::size_t limit) {
    LineSample sample;
    bool followsLoneBracket = false;
    for (std::size_t begin = 0, end = 0; sample.lines < sampledLines && text.has(begin);
         begin = end + 1) {
        end = text.findLineEnd(begin, limit);
        const std::string_view line = trimAsciiSpace(text.held().substr(begin, end - begin));
        if (end != npos && (isBlank(line) || line.starts_with("//") || line.starts_with("/*"))) {
            continue;
        }
        const bool isFirst = sample.lines++ == 0;
        const bool opens = line.starts_with('{') || line.starts_with('[');
        sample.openings += opens ? 1 : 0;
        if (end == npos) break;
        const auto first = static_cast<std::size_t>(line.data() - text.held().data());
        sample.hasIndentedDocument =
            sample.hasIndentedDocument || (followsLoneBracket && first > begin);
        followsLoneBracket = opens && line.size() == 1;
        if (isFirst) {
            sample.startsWithOpenArray =
                line == "[" || (line.ends_with('[') && line.find("\"features\"") != npos);
        }
        const bool isWord =
            isAsciiLetter(line[0]) && line != "true" && line != "false" && line != "null";
        const bool isValue = !isWord && isOneValue(text, first, end);
        if (isFirst) sample.startsWithValue = isValue;
        sample.records += isValue && opens ? 1 : 0;
    }
    return sample;
}

} // namespace

std::size_t skipBlanks(TextWindow& text, std::size_t from, std::size_t limit) {
    while (text.has(from) && text[from] != '{' && text[from] != ',') {
        std::size_t next = isAsciiSpace(text[from]) ? from + 1 : skipComment(text, from, limit);
        if (!isAscii(text[from])) {
            static_cast<void>(text.has(from + 3));
            const std::string_view rest = text.held().substr(from);
            if (const std::size_t size = decodeUtf8(rest).size; isBlank(rest.substr(0, size))) {
                next = from + size;
            }
        }
        if (next == from || next == npos) break;
        from = next;
    }
    return from;
}

std::size_t skipValue(TextWindow& text, std::size_t from, std::size_t limit) {
    if (!text.has(from)) return npos;
    if (text[from] == '{' || text[from] == '[') return skipContainer(text, from, limit);
    if (text[from] == '"' || text[from] == '\'') return skipString(text, from, limit);
    const auto endsWord = [](char c) {
        return isAsciiSpace(c) || c == ',' || c == ':' ||
               isStructural[static_cast<unsigned char>(c)];
    };
    std::size_t at = from + 1;
    while (at < limit && text.has(at) && !endsWord(text[at])) ++at;
    return at < limit ? at : npos;
}

std::optional<std::size_t> findFeatures(TextWindow& text, std::size_t limit) {
    std::optional<std::size_t> features;
    forEachMember(text, 0, npos, [&](const std::string& key, std::size_t value) {
        if (key == "features" && text[value] == '[') features = value;
        return key == "features";
    });
    if (!features) return std::nullopt;
    const std::size_t reach = *features + limit;
    if (const auto type = typeOfObject(text, 0, reach)) {
        return *type == "FeatureCollection" ? features : std::nullopt;
    }
    // The type is missing, or follows more features than can be held; then the first of them
    // decides. Failing that, the document has to be held whole anyway.
    const bool isCollection =
        typeOfObject(text, skipBlanks(text, *features + 1), reach) == "Feature" ||
        typeOfObject(text, 0, npos) == "FeatureCollection";
    return isCollection ? features : std::nullopt;
}

std::size_t endOfYamlDocument(TextWindow& text, std::size_t from, std::size_t limit) {
    std::size_t end = from;
    for (bool hasContent = false; text.has(end);) {
        const std::size_t lineEnd = end > limit ? npos : text.findLineEnd(end, limit);
        if (lineEnd == npos) return npos;
        std::string_view line = text.held().substr(end, lineEnd - end);
        if (line.starts_with(utf8Mark)) line.remove_prefix(utf8Mark.size());
        // No content of a document may start a line with a marker.
        const bool isMarker = startsWithYamlMarker(line);
        if (hasContent && isMarker && line[0] == '-') break;
        end = lineEnd + 1;
        if (isMarker && line[0] == '.') break;
        const std::string_view content = trimAsciiSpace(line);
        hasContent = hasContent || (!content.empty() && content[0] != '#' && line[0] != '%');
    }
    return std::min(end, text.held().size());
}

bool hasMember(TextWindow& text, std::string_view name, std::size_t limit) {
    bool isFound = false;
    forEachMember(text, 0, limit,
                  [&](const std::string& key, std::size_t) { return isFound = key == name; });
    return isFound;
}

bool looksLikeLines(TextWindow& text, std::size_t limit) {
    if (isLoneDocumentWithComment(text, limit)) return false;
    const LineSample sample = sampleLines(text, limit);
    if (sample.lines < 2 || sample.hasIndentedDocument) return false;
    if (sample.startsWithValue) {
        // An array or a FeatureCollection with only stray text after it is no list of records.
        return sample.openings > 1 || (text[0] != '[' && !findFeatures(text, limit));
    }
    if (sample.records * 2 < sample.lines || sample.startsWithOpenArray) return false;
    // Lines that each hold a value can still be the inside of one document.
    const std::size_t end = text[0] == '{' || text[0] == '[' ? skipValue(text, 0, limit) : npos;
    std::string ignored;
    return end == npos || text.lineAt(end) == text.lineAt(0) ||
           rewriteAsStrictJson(text.session(), text.held().substr(0, end), ignored).has_value();
}

} // namespace simfil
