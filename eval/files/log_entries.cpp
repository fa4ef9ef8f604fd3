#include "eval/files/log_entries.hpp"

#include "eval/base/limits.hpp"
#include "parser/literals.hpp"
#include "parser/utf8.hpp"

#include <algorithm>

namespace simfil {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;
/// An object that is still open after this many bytes counts as one that never closes.
constexpr std::size_t longestEntryOfLines = std::size_t{16} << 20;
constexpr std::string_view blankBytes = " \t\r\n";

bool isInWord(char c) {
    return isAsciiLetter(c) || isDigit(c) || !isAscii(c) || c == '_' || c == '$' || c == '.' ||
           c == '+' || c == '-';
}

bool isScalarWord(std::string_view word) {
    if (word == "true" || word == "false" || word == "null") return true;
    const std::string_view magnitude = word.substr(word[0] == '-' || word[0] == '+' ? 1 : 0);
    if (!magnitude.empty() && decimalLength(magnitude) == magnitude.size()) return true;
    const std::string lower = asciiLower(magnitude);
    return lower.starts_with("0x") || lower == "nan" || lower == "inf" || lower == "infinity" ||
           lower == "qnan" || lower == "snan";
}

/// Without the blanks and colour codes at its end.
std::string_view withoutDecorationAtEnd(std::string_view text) {
    for (;;) {
        text = text.substr(0, text.find_last_not_of(blankBytes) + 1);
        if (text.size() < 3 || (text.back() != 'm' && text.back() != 'K')) return text;
        const std::string_view code =
            text.substr(0, text.find_last_not_of("0123456789;", text.size() - 2) + 1);
        if (!code.ends_with("\x1B[")) return text;
        text = code.substr(0, code.size() - 2);
    }
}

/// Braces in text, as in `User{id:1}` or `got {} items`, must not pass for a record.
bool standsApart(std::string_view before, std::string_view after) {
    return (before.empty() || withoutDecorationAtEnd(before).size() < before.size()) &&
           withoutDecorationAtEnd(after).empty();
}

/// As in a line from the inside of an indented document.
bool followsOwnKey(std::string_view before) {
    const std::string_view words = trimAsciiSpace(before);
    return words.starts_with('"') && words.ends_with("\":");
}

/// Where the braces that the first one opens are balanced again, or else the size of the line.
std::size_t endOfBraces(std::string_view line, std::size_t brace, std::size_t soundUpTo) {
    std::size_t depth = 0;
    for (std::size_t at = brace; at < line.size(); ++at) {
        depth += line[at] == '{' ? 1 : 0;
        depth -= line[at] == '}' && depth > 0 ? 1 : 0;
        if (depth == 0 && at + 1 >= soundUpTo) return at + 1;
    }
    return line.size();
}

} // namespace

bool hasQuotedKey(std::string_view object) {
    const std::size_t first = object.find_first_not_of(blankBytes, 1);
    return first != nowhere && (object[first] == '"' || object[first] == '\'');
}

bool mayContinueObject(std::string_view next) {
    const std::size_t first = next.find_first_not_of(blankBytes);
    return first != nowhere && std::string_view(",:}]").find(next[first]) != nowhere;
}

bool LogScanner::takeToken(std::string_view text, std::size_t& at, Expected& expected) {
    using enum Expected;
    const char c = text[at];
    const bool isInObject = text[open_.back()] == '{';
    std::size_t end = at + 1;
    if (c == '}' || c == ']') {
        if (isInObject != (c == '}') ||
            (expected != Comma && expected != (isInObject ? Key : Value)))
            return false;
        if (isInObject && open_.back() < latestBreak_) closed_.push_back(open_.back());
        open_.pop_back();
        expected = Comma;
    } else if (expected == Comma || expected == Colon) {
        if (c != (expected == Comma ? ',' : ':')) return false;
        expected = expected == Comma && isInObject ? Key : Value;
    } else if (c == '{' || c == '[') {
        if (expected != Value || open_.size() > maxDocumentNesting) return false;
        open_.push_back(at);
        expected = c == '{' ? Key : Value;
    } else if (c == '"' || c == '\'') {
        while (end < text.size() && text[end] != c && text[end] != lineBreak_)
            end +=
                text[end] == '\\' && end + 1 < text.size() && text[end + 1] != lineBreak_ ? 2U : 1U;
        if (end == text.size() || text[end++] != c) return false;
        expected = expected == Key ? Colon : Comma;
    } else {
        while (end < text.size() && isInWord(text[end])) ++end;
        if (!isInWord(c) ||
            (expected == Key ? isDigit(c) : !isScalarWord(text.substr(at, end - at))))
            return false;
        expected = expected == Key ? Colon : Comma;
    }
    at = end;
    return true;
}

LogScanner::Reach LogScanner::reachOfObject(std::size_t brace, std::size_t limit) {
    const std::string_view text = text_.substr(0, limit);
    open_.assign(1, brace);
    closed_.clear();
    latestBreak_ = 0;
    Expected expected = Expected::Key;
    std::size_t at = brace + 1;
    while (at < text.size() && !open_.empty()) {
        if (isAsciiSpace(text[at])) {
            latestBreak_ = text[at] == lineBreak_ ? at : latestBreak_;
            ++at;
        } else if (!takeToken(text, at, expected)) {
            break;
        }
    }
    if (!open_.empty() && latestBreak_ > 0 && at > followedUpTo_) {
        followedUpTo_ = at;
        knownToClose_.swap(closed_);
        std::ranges::sort(knownToClose_);
    }
    return {at, open_.empty()};
}

std::size_t LogScanner::limitFor(std::size_t brace, std::size_t lineEnd) const {
    const bool mayRunOn =
        brace >= followedUpTo_ || std::ranges::binary_search(knownToClose_, brace);
    return mayRunOn ? std::max(lineEnd, brace + longestEntryOfLines) : lineEnd;
}

LogEntry LogScanner::entryOfSeveralLines(std::size_t start, std::string_view object) const {
    const auto end = static_cast<std::size_t>(object.data() + object.size() - text_.data());
    const std::string_view upToLineEnd = text_.substr(0, text_.find(lineBreak_, end));
    bool isOpen = false;
    for (std::size_t brace = end; (brace = upToLineEnd.find('{', brace)) != nowhere; ++brace) {
        if (hasQuotedKey(text_.substr(brace))) return {text_.substr(start, end - start), object};
        isOpen = text_.find_first_not_of(blankBytes, brace + 1) == nowhere;
    }
    return {upToLineEnd.substr(start), object, isOpen};
}

LogEntry LogScanner::entryAt(std::size_t start) {
    const std::string_view line = text_.substr(start, text_.find(lineBreak_, start) - start);
    const std::size_t lineEnd = start + line.size();
    LogEntry entry{line, {}};
    for (std::size_t at = line.find('{'); at != nowhere; at = line.find('{', at)) {
        const auto [end, isClosed] = reachOfObject(start + at, limitFor(start + at, lineEnd));
        const std::string_view object = text_.substr(start + at, end - start - at);
        const std::string_view before = line.substr(0, at);
        if (!isClosed) {
            entry.isOpen = entry.isOpen || end == text_.size();
            // The objects inside a record that is cut or damaged are no records.
            at = line.substr(at).starts_with("{\"")
                     ? endOfBraces(line, at, std::min(end, lineEnd) - start)
                     : at + 1;
            continue;
        }
        const bool isQuoted = hasQuotedKey(object);
        const bool isEmpty = trimAsciiSpace(object.substr(1)) == "}";
        if (end > lineEnd) {
            if (isEmpty || followsOwnKey(before)) break;
            LogEntry whole = entryOfSeveralLines(start, object);
            whole.isOpen = whole.isOpen || entry.isOpen;
            return whole;
        }
        at = end - start;
        const bool mayWin = isEmpty || !hasQuotedKey(entry.object);
        if (!followsOwnKey(before) &&
            (isQuoted || (mayWin && standsApart(before, line.substr(at)))))
            entry.object = object;
    }
    return entry;
}

std::size_t startOfOpenEntry(std::string_view lines, char lineBreak) {
    // Inside an object, a line break stands beside punctuation. So entries start afresh after the
    // last one that does not.
    std::size_t start = 0;
    for (std::size_t last = lines.find_last_not_of(blankBytes); last != nowhere;) {
        start = lines.rfind(lineBreak, last) + 1;
        last = lines.substr(0, start).find_last_not_of(blankBytes);
        if (last != nowhere && std::string_view("{[,:").find(lines[last]) == nowhere &&
            !mayContinueObject(lines.substr(start)))
            break;
    }
    for (LogScanner scanner(lines, lineBreak); start < lines.size();) {
        const LogEntry entry = scanner.entryAt(start);
        if (entry.isOpen) return start;
        start += entry.lines.size();
        start += start < lines.size() && lines[start] == lineBreak ? 1 : 0;
    }
    return nowhere;
}

} // namespace simfil
