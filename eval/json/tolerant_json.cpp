#include "eval/json/tolerant_json.hpp"

#include "eval/base/number_text.hpp"
#include "eval/json/json_spelling.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <array>

namespace simfil {
namespace {

std::size_t json5SpaceLength(std::string_view text) {
    if (text.empty()) return 0;
    if (isAscii(text[0])) return isAsciiSpace(text[0]) ? 1 : 0;
    const auto [c, size] = decodeUtf8(text);
    const bool isSpace = c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200A) || c == 0x2028 ||
                         c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000 || c == 0xFEFF;
    return isSpace ? size : 0;
}

bool isInfinityWord(std::string_view word) {
    return equalsIgnoringCase(word, "inf") || equalsIgnoringCase(word, "infinity");
}

bool isNanWord(std::string_view word) {
    return equalsIgnoringCase(word, "nan") || equalsIgnoringCase(word, "qnan") ||
           equalsIgnoringCase(word, "snan");
}

bool isLiteralWord(std::string_view word) {
    return word == "true" || word == "false" || word == "null";
}

/// C programs store a text with the zero that ends it, and SQLite takes that.
bool isPadding(std::string_view text) {
    return std::ranges::all_of(text, [](char c) { return c == '\0' || isAsciiSpace(c); });
}

/// Each method returns false once it has recorded a fault.
class StrictRewriter {
public:
    StrictRewriter(const Session& session, std::string_view text, std::string& out,
                   std::vector<ByteRange>* places)
        : session_(session), text_(text), rest_(text), out_(out), places_(places) {}

    std::optional<JsonFault> run() {
        if (skipBlanks() && value(0) && skipBlanks() && !isPadding(rest_)) {
            const bool startsAnother =
                rest_[0] == '{' || rest_[0] == '[' || text_[offset() - 1] == '\n';
            if (startsAnother)
                return JsonFault{"a second document follows the first", offset(),
                                 JsonFault::Kind::SecondDocument};
            refuse("text follows the end of the document", JsonFault::Kind::TextFollows);
        }
        return fault_;
    }

private:
    [[nodiscard]] std::size_t offset() const { return text_.size() - rest_.size(); }

    /// Notes a token that ends here.
    void place(std::size_t begin) {
        if (places_ != nullptr)
            places_->push_back(
                {static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(offset())});
    }

    bool refuse(std::string cause, JsonFault::Kind kind = JsonFault::Kind::Malformed) {
        fault_ = JsonFault{std::move(cause), offset(), kind};
        return false;
    }

    bool expected(std::string_view what) {
        if (!rest_.empty()) return refuse(fmt::format("expected {}", what));
        return refuse(fmt::format("the text is cut off where {} should follow", what),
                      JsonFault::Kind::CutOff);
    }

    bool accept(char c) {
        if (!rest_.starts_with(c)) return false;
        rest_.remove_prefix(1);
        return true;
    }

    void checkInterruptNowAndThen() {
        constexpr std::size_t bytesBetweenChecks = std::size_t{1} << 20;
        if (offset() < nextCheck_) return;
        nextCheck_ = offset() + bytesBetweenChecks;
        session_.checkInterrupt();
    }

    bool skipBlanks() {
        for (;;) {
            checkInterruptNowAndThen();
            if (const std::size_t length = json5SpaceLength(rest_)) {
                rest_.remove_prefix(length);
            } else if (rest_.starts_with("//")) {
                while (!rest_.empty() && rest_[0] != '\n' && rest_[0] != '\r' &&
                       !rest_.starts_with("\u2028") && !rest_.starts_with("\u2029")) {
                    checkInterruptNowAndThen();
                    rest_.remove_prefix(1);
                }
            } else if (rest_.starts_with("/*")) {
                const std::size_t end = rest_.find("*/", 2);
                if (end == std::string_view::npos) {
                    return refuse("the text is cut off inside a comment", JsonFault::Kind::CutOff);
                }
                rest_.remove_prefix(end + 2);
            } else {
                return true;
            }
        }
    }

    bool value(std::size_t depth) {

        if (rest_.empty()) return expected("a value");
        const char first = rest_[0];
        if (first == '{' || first == '[') return container(depth);
        const std::size_t begin = offset();
        const bool isRead = first == '"' || first == '\'' ? string() : number() || word();
        place(begin);
        return isRead;
    }

    bool container(std::size_t depth) {
        if (depth == maxDocumentNesting) return refuseNesting();
        const bool isObject = rest_[0] == '{';
        const char closing = isObject ? '}' : ']';
        out_ += rest_[0];
        rest_.remove_prefix(1);
        place(offset() - 1);
        for (bool isFirst = true;; isFirst = false) {
            if (!skipBlanks()) return false;
            if (accept(closing)) break;
            if (!isFirst) {
                out_ += ',';
                // Nobody asks where a comma stands, so it only keeps the count.
                place(offset());
            }
            if ((isObject && !key()) || !value(depth + 1) || !skipBlanks()) return false;
            if (!accept(',') && !rest_.starts_with(closing)) {
                return expected(isObject ? "',' or '}'" : "',' or ']'");
            }
        }
        out_ += closing;
        place(offset() - 1);
        return true;
    }

    [[gnu::noinline]] bool refuseNesting() { return refuse(nestingMessage()); }

    [[gnu::noinline]] bool key() {
        const std::size_t begin = offset();
        if (!(rest_.starts_with('"') || rest_.starts_with('\'') ? string() : bareKey()))
            return false;
        place(begin);
        if (!skipBlanks()) return false;
        if (!accept(':')) return expected("':' after the key");
        out_ += ':';
        place(offset() - 1);
        return skipBlanks();
    }

    [[nodiscard]] std::string_view identifier() const {
        std::size_t end = 0;
        while (end < rest_.size()) {
            const char c = rest_[end];
            if (isAsciiLetter(c) || c == '_' || c == '$' || (isDigit(c) && end > 0)) {
                ++end;
            } else if (!isAscii(c) && json5SpaceLength(rest_.substr(end)) == 0) {
                end += decodeUtf8(rest_.substr(end)).size;
            } else if (rest_.substr(end).starts_with("\\u") &&
                       parseHexDigits(rest_.substr(end + 2), 4)) {
                end += 6;
            } else {
                break;
            }
        }
        return rest_.substr(0, end);
    }

    bool bareKey() {
        const std::string_view name = identifier();
        if (name.empty() || isLiteralWord(name)) return expected("a key in quotes");
        out_.append("\"").append(name).append("\"");
        rest_.remove_prefix(name.size());
        return true;
    }

    [[gnu::noinline]] bool string() {
        const std::string_view start = rest_;
        const char quote = rest_[0];
        rest_.remove_prefix(1);
        content_.clear();
        while (!accept(quote)) {
            checkInterruptNowAndThen();
            if (rest_.empty() || rest_ == "\\") {
                rest_ = start;
                return refuse("the text is cut off inside a string, or a closing quote is missing",
                              JsonFault::Kind::CutOff);
            }
            if (rest_[0] == '\0') return refuse("a string holds a zero byte");
            if (rest_[0] != '\\') {
                content_ += rest_[0];
                rest_.remove_prefix(1);
                continue;
            }
            std::array<char, 4> decoded{};
            std::string_view afterBackslash = rest_.substr(1);
            char* end = takeJsonEscape(afterBackslash, decoded.data());
            if (end == nullptr) {
                return refuse(
                    "a string holds an unknown escape (a backslash itself is written \\\\)");
            }
            content_.append(decoded.data(), end);
            rest_ = afterBackslash;
        }
        appendQuoted(out_, content_);
        return true;
    }

    /// Gives false, with no fault, if there is no number.
    [[gnu::noinline]] bool number() {
        const std::string_view digits = rest_.substr(0, json5NumberLength(rest_));
        if (digits.empty()) return false;
        rest_.remove_prefix(digits.size());
        const std::string_view withoutPlus = digits.substr(digits.starts_with('+') ? 1 : 0);
        if (jsonNumberLength(withoutPlus) == withoutPlus.size()) {
            out_ += withoutPlus;
        } else if (const Number parsed = parseNumber(digits); parsed.index() == 0) {
            appendInt(out_, std::get<std::int64_t>(parsed));
        } else {
            appendJsonFloat(out_, std::get<double>(parsed));
        }
        return true;
    }

    [[gnu::noinline]] bool word() {
        const std::string_view start = rest_;
        const bool isNegative = accept('-');
        const bool isSigned = isNegative || accept('+');
        const std::string_view name = identifier();
        if (isInfinityWord(name)) {
            out_ += isNegative ? "-9e999" : "9e999";
        } else if (!isSigned && (isLiteralWord(name) || isNanWord(name))) {
            out_ += isNanWord(name) ? "null" : name;
        } else {
            const bool hasLeadingZero = rest_.size() > 1 && rest_[0] == '0' && isDigit(rest_[1]);
            rest_ = start;
            if (name == "True" || name == "False" || name == "None") {
                return refuse("Python's True, False and None are written true, false and null");
            }
            return hasLeadingZero ? refuse("a number starts with a zero") : expected("a value");
        }
        rest_.remove_prefix(name.size());
        return true;
    }

    const Session& session_;
    std::size_t nextCheck_ = std::size_t{1} << 16;
    std::string_view text_;
    std::string_view rest_;
    std::string& out_;
    std::vector<ByteRange>* places_;
    std::string content_;
    std::optional<JsonFault> fault_;
};

} // namespace

std::optional<JsonFault> rewriteAsStrictJson(const Session& session, std::string_view text,
                                             std::string& out, std::vector<ByteRange>* places) {
    if (const std::size_t bad = findInvalidUtf8(text); bad != std::string_view::npos) {
        if (text.size() - bad < 4 && !isAscii(text.back())) {
            return JsonFault{"the text is cut off inside a UTF-8 character, or is not UTF-8", bad};
        }
        return JsonFault{badByteMessage(text[bad]), bad};
    }
    return StrictRewriter(session, text, out, places).run();
}

std::string badByteMessage(char byte) {
    return fmt::format("byte 0x{:02X} is not valid UTF-8 (text in a legacy code page such as "
                       "Windows-1252 must be converted first)",
                       static_cast<unsigned char>(byte));
}

bool isBlank(std::string_view text) {
    while (const std::size_t length = json5SpaceLength(text)) text.remove_prefix(length);
    return text.empty();
}

} // namespace simfil
