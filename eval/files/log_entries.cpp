#include "eval/files/log_entries.hpp"

#include "eval/base/limits.hpp"
#include "eval/json/tolerant_json.hpp"
#include "text/literals.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <cassert>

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

/// Strips the blanks and colour codes at the text's end.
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

/// Chooses the record among the closed objects that start in one line, given from left to right.
class RecordChoice {
public:
    explicit RecordChoice(std::string_view line)
        : line_(line), start_(std::min(line.find_first_not_of(blankBytes), line.size())),
          end_(withoutDecorationAtEnd(line).size()), firstBracket_(line.find('[')) {}

    /// Tells whether it is a member or an element of something else, which is cut or no JSON.
    [[nodiscard]] bool isInner(std::size_t begin, std::size_t end) const {
        const std::string_view before = textBefore(begin);
        const std::string_view after = textAfter(end);
        if (before.ends_with("\":") || before.ends_with("':"))
            return line_[start_] == '"' || mayContinueObject(after);
        const bool hasNeighbour =
            (before.ends_with(',') && textBefore(before.size() - 1).ends_with('}')) ||
            (after.starts_with(',') && textAfter(line_.size() - after.size() + 1).starts_with('{'));
        return hasNeighbour && firstBracket_ < begin;
    }

    void offer(std::size_t begin, std::size_t end) {
        if (isInner(begin, end)) return;
        const std::string_view object = line_.substr(begin, end - begin);
        const bool isElement = textAfter(end).starts_with(']');
        const bool isSure = hasQuotedKey(object) && !isElement;
        // Braces in text, as in `User{id:1}` or `got {} items`, must not pass for a record.
        const bool standsApart =
            end == end_ &&
            (begin == 0 || withoutDecorationAtEnd(line_.substr(0, begin)).size() < begin);
        if (!isSure && (isSure_ || !(standsApart || hasQuotedKey(object)))) return;
        record_ = object;
        isSure_ = isSure;
    }

    [[nodiscard]] bool isIndentedAlone(std::size_t begin) const {
        return begin == start_ && begin > 0;
    }
    [[nodiscard]] std::string_view record() const { return record_; }

private:
    [[nodiscard]] std::string_view textBefore(std::size_t at) const {
        return line_.substr(0, line_.substr(0, at).find_last_not_of(blankBytes) + 1);
    }
    [[nodiscard]] std::string_view textAfter(std::size_t at) const {
        return line_.substr(std::min(line_.find_first_not_of(blankBytes, at), line_.size()));
    }

    std::string_view line_;
    /// Where its text starts and ends, and where its first square bracket stands.
    std::size_t start_;
    std::size_t end_;
    std::size_t firstBracket_;
    std::string_view record_;
    bool isSure_ = false;
};

/// Gives the size of the comment or the blank beyond ASCII that the text starts with; else zero.
std::size_t sizeOfOddBlank(std::string_view text, char lineBreak) {
    if (!isAscii(text[0])) {
        const std::size_t size = decodeUtf8(text).size;
        return isBlank(text.substr(0, size)) ? size : 0;
    }
    if (!text.starts_with("/*")) return 0;
    // It ends at a brace at the latest, or each of many would lead to the end of the line.
    for (std::size_t at = 3; at < text.size() && text[at - 1] != '{' && text[at - 1] != lineBreak;
         ++at) {
        if (text[at] == '/' && text[at - 1] == '*') return at + 1;
    }
    return 0;
}

/// Tells where the string or word ends that starts there; nowhere if it is no key, or no value.
std::size_t endOfScalar(std::string_view text, std::size_t at, bool isKey, char lineBreak) {
    const char first = text[at];
    std::size_t end = at + 1;
    if (first == '"' || first == '\'') {
        while (end < text.size() && text[end] != first && text[end] != lineBreak)
            end +=
                text[end] == '\\' && end + 1 < text.size() && text[end + 1] != lineBreak ? 2U : 1U;
        return end < text.size() && text[end] == first ? end + 1 : nowhere;
    }
    if (!isInWord(first)) return nowhere;
    while (end < text.size() && isInWord(text[end]) &&
           sizeOfOddBlank(text.substr(end), lineBreak) == 0)
        ++end;
    const bool fits = isKey ? !isDigit(first) : isScalarWord(text.substr(at, end - at));
    return fits ? end : nowhere;
}

/// Tells where the braces that the first one opens are balanced again, or else the size of the
/// line.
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
    assert(at < text.size() && !open_.empty());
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
    } else {
        end = endOfScalar(text, at, expected == Key, lineBreak_);
        if (end == nowhere) return false;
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
    // Only an object of one line may hold odd blanks, so that a line break is known by its
    // neighbours.
    for (bool hasOddBlank = false; at < text.size() && !open_.empty();) {
        if (isAsciiSpace(text[at])) {
            if (text[at] == lineBreak_ && hasOddBlank) break;
            latestBreak_ = text[at] == lineBreak_ ? at : latestBreak_;
            ++at;
        } else if (const std::size_t size = text[at] == '/' || !isAscii(text[at])
                                                ? sizeOfOddBlank(text.substr(at), lineBreak_)
                                                : 0;
                   size > 0) {
            if (latestBreak_ > 0) break;
            hasOddBlank = true;
            at += size;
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
    if (line.find('{') == nowhere) return {line, {}};
    const bool isInCutRecord = start < followedUpTo_;
    RecordChoice choice(line);
    bool isOpen = false;
    for (std::size_t at = line.find('{'); at != nowhere; at = line.find('{', at)) {
        const auto [end, isClosed] = reachOfObject(start + at, limitFor(start + at, lineEnd));
        const std::string_view object = text_.substr(start + at, end - start - at);
        const std::size_t endInLine = std::min(end, lineEnd) - start;
        if (!isClosed) {
            isOpen = isOpen || end == text_.size();
            // The objects inside a record that is cut or damaged are no records.
            const bool isDamaged = hasQuotedKey(line.substr(at)) ||
                                   line.substr(at, endInLine - at).find(':') != nowhere;
            at = isDamaged ? endOfBraces(line, at, endInLine) : endInLine;
            continue;
        }
        const bool isCutOut = isInCutRecord && choice.isIndentedAlone(at);
        if (end > lineEnd) {
            const bool isEmpty = trimAsciiSpace(object.substr(1)) == "}";
            if (isEmpty || isCutOut || choice.isInner(at, endInLine)) break;
            LogEntry whole = entryOfSeveralLines(start, object);
            whole.isOpen = whole.isOpen || isOpen;
            return whole;
        }
        if (!isCutOut) choice.offer(at, endInLine);
        at = endInLine;
    }
    return {line, choice.record(), isOpen};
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
