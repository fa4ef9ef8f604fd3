#include "eval/builtins/registry.hpp"
#include "eval/inspect/traps.hpp"
#include "parser/words.hpp"
#include "text/utf8.hpp"

namespace simfil {
namespace {

using WrittenNode = syntax::Node;
using Written = syntax::NodeKind;

bool isTextLiteral(const WrittenNode& node) {
    return node.kind == Written::String || node.kind == Written::Pattern;
}

bool isListed(std::string_view word, std::string_view betweenSpaces) {
    return betweenSpaces.find(fmt::format(" {} ", word)) != std::string_view::npos;
}

/// Gives what a comparison that has the node as an operand compares it with; else null.
const WrittenNode* comparedWith(const WrittenQuery& query, const WrittenNode& node) {
    const WrittenNode* test = query.parentOf(node);
    if (test == nullptr || !query.isComparison(*test)) return nullptr;
    return &query.child(*test, &query.child(*test, 0) == &node ? 1 : 0);
}

/// Catches `tags == ['a']`.
std::optional<Finding> listInBrackets(const WrittenQuery& query, const WrittenNode& test) {
    if (!query.isComparison(test)) return std::nullopt;
    const auto isBracketed = [&](const WrittenNode& node) {
        return query.textOf(node).starts_with('[');
    };
    const WrittenNode& list = query.child(test, 1);
    if (list.kind != Written::Subscript || !isBracketed(list) ||
        isBracketed(query.child(test, 0)) || query.child(list, 0).kind != Written::Current ||
        query.hasManyValues(list) || query.child(list, 1).kind == Written::Slice)
        return std::nullopt;
    const std::string_view items = query.textOf(list).substr(1, query.textOf(list).size() - 2);
    return Finding{
        "brackets are a subscript of the current node, not a list; write array(..)", list.span,
        query.replacing(
            list.span,
            fmt::format("{}({})", isTextTest(query.meaningOf(test)) ? "arr" : "array", items))};
}

/// Catches `m =~ '\d+'`.
std::optional<Finding> lostBackslash(const WrittenQuery& query, const WrittenNode& pattern) {
    const WrittenNode* user = query.parentOf(pattern);
    if (pattern.kind != Written::String || user == nullptr) return std::nullopt;
    const Meaning meaning = query.meaningOf(*user);
    const bool isSecond = user->children.size() > 1 && &query.child(*user, 1) == &pattern;
    const std::string_view written = pattern.token.of(query.text());
    const bool isPattern = meaning == Meaning::Pattern ||
                           (isSecond && (takesPattern(meaning) || meaning == Meaning::Searches));
    if (isAsciiLetter(written[0]) || !isPattern) return std::nullopt;
    std::string doubled;
    std::string_view lost;
    bool fitsRaw = true;
    for (std::size_t at = 0; at < written.size(); doubled += written[at++]) {
        if (written[at] != '\\') continue;
        const char next = written[++at];
        const bool isLost =
            isAsciiLetter(next) || isDigit(next)
                ? std::string_view("fnrtu").find(next) == std::string_view::npos
                : std::string_view(".^$|?*+-()[]{}").find(next) != std::string_view::npos;
        if (isLost && lost.empty()) lost = written.substr(at - 1, 2);
        fitsRaw = fitsRaw && next != '\\' && next != 'u';
        doubled += isLost ? "\\\\" : "\\";
    }
    if (lost.empty()) return std::nullopt;
    return Finding{
        fmt::format("a plain string loses the backslash of {} before the pattern sees it; "
                    "write a raw one, r'..'",
                    lost),
        pattern.token,
        query.replacing(pattern.token, fitsRaw ? fmt::format("r{}", written) : doubled)};
}

bool isTightMinus(const WrittenQuery& query, const WrittenNode* node) {
    return node != nullptr && node->kind == Written::Binary && node->text == "-" &&
           query.child(*node, 0).span.end == node->token.begin &&
           query.child(*node, 1).span.begin == node->token.end;
}

/// Catches `headers.user-agent == 'curl'`, found at the first hyphen.
std::optional<Finding> hyphenatedName(const WrittenQuery& query, const WrittenNode& minus) {
    if (!isTightMinus(query, &minus)) return std::nullopt;
    const WrittenNode& left = query.child(minus, 0);
    const bool followsDot = left.kind == Written::Path;
    const WrittenNode& name = followsDot ? query.child(left, 1) : left;
    const std::string_view text = query.text();
    if (name.kind != Written::Name || name.token.end != minus.token.begin ||
        name.token.of(text) != name.text)
        return std::nullopt;
    syntax::Span span = name.token;
    for (std::size_t next = 1; next > 0; span.end += static_cast<std::uint32_t>(next)) {
        const std::size_t hyphen = text.substr(span.end).starts_with('-') ? 1 : 0;
        next = syntax::nameCharacterLength(text.substr(span.end + hyphen));
        next += next > 0 ? hyphen : 0;
    }
    const WrittenNode* whole = &minus;
    while (isTightMinus(query, query.parentOf(*whole)) &&
           &query.child(*query.parentOf(*whole), 0) == whole)
        whole = query.parentOf(*whole);
    // `end-start` is a subtraction, unless it is compared with text.
    const WrittenNode* other = comparedWith(query, *whole);
    const bool isName = (other != nullptr && isTextLiteral(*other)) ||
                        (followsDot && query.child(minus, 1).kind == Written::Name);
    if (!isName || span.end == name.token.end) return std::nullopt;
    const std::string member =
        followsDot ? syntax::memberAfterDot(span.of(text)) : syntax::memberAtStart(span.of(text));
    return Finding{fmt::format("{} is a subtraction; write a name that has a hyphen as {}",
                               excerpt(span.of(text)), excerpt(member)),
                   span, query.replacing(span, member)};
}

/// Catches `"log.level" == 'error'`, and `"user info".name`.
std::optional<Finding> quotedName(const WrittenQuery& query, const WrittenNode& string) {
    const WrittenNode* user = query.parentOf(string);
    if (string.kind != Written::String || string.parenthesized || user == nullptr ||
        &query.child(*user, 0) != &string)
        return std::nullopt;
    const WrittenNode* other = comparedWith(query, string);
    const bool hasKeyMarks = string.text.find_first_of(".-:@") != std::string::npos &&
                             string.text.find(' ') == std::string::npos && !isDigit(string.text[0]);
    const bool isDoubleQuoted = query.textOf(string).starts_with('"');
    const bool isName = other == nullptr ? user->kind == Written::Path &&
                                               query.child(*user, 1).kind == Written::Name
                        : isLiteral(other->kind)
                            ? isDoubleQuoted || hasKeyMarks
                            : other->kind == Written::Parameter && isDoubleQuoted && hasKeyMarks;
    if (!isName) return std::nullopt;
    const std::string member = "_." + inQuotes(string.text);
    return Finding{fmt::format("{} is a string in either quotes; write the member as {}",
                               excerpt(query.textOf(string)), excerpt(member)),
                   string.span, query.replacing(string.span, member)};
}

/// Catches `@level == 'error'`.
std::optional<Finding> memberWithAtSign(const WrittenQuery& query, const WrittenNode& metadata) {
    if (metadata.kind != Written::Metadata) return std::nullopt;
    const WrittenNode* path = query.parentOf(metadata);
    const bool followsDot = path != nullptr && path->kind == Written::Path &&
                            !metadata.parenthesized && &query.child(*path, 1) == &metadata;
    const WrittenNode* other = comparedWith(query, followsDot ? *path : metadata);
    if (other == nullptr || !isTextLiteral(*other)) return std::nullopt;
    const std::string name = asciiLower(metadata.text);
    const bool asksEquality =
        other->kind == Written::String &&
        isOneOf(query.meaningOf(*query.parentOf(*other)), Meaning::Equal, Meaning::Unequal);
    const bool canBeText =
        name == "@key" || name == "@file" || name == "@format" ||
        (name == "@path" && (!asksEquality || other->text.starts_with('$'))) ||
        (name == "@kind" &&
         (!asksEquality || followsDot ||
          isListed(other->text,
                   " null bool int float string bytes array object irange frange re point "
                   "linestring polygon "
                   "multipoint multilinestring multipolygon geometrycollection bbox ")));
    if (canBeText) return std::nullopt;
    const std::string member = (followsDot ? "" : "_.") + inQuotes(metadata.text);
    return Finding{
        fmt::format(
            "{} tells about the node itself, and is never that text; write the member as {}", name,
            member),
        {metadata.token.begin, std::max(metadata.token.end, other->span.end)},
        query.replacing(metadata.token, member)};
}

/// Catches `.a | length`.
std::optional<Finding> barAsPipe(const WrittenQuery& query, const WrittenNode& bar) {
    if (query.meaningOf(bar) != Meaning::BitOr) return std::nullopt;
    const WrittenNode& source = query.child(bar, 0);
    const WrittenNode& step = query.child(bar, 1);
    std::string_view left = query.textOf(source);
    const std::string_view right = query.textOf(step);
    const auto startsWithDot = [](std::string_view text) {
        return text.size() > 1 && text[0] == '.' && !isDigit(text[1]);
    };
    const bool isFilter =
        step.kind == Written::Name &&
        isListed(step.text, " length keys tostring tonumber unique sort reverse ");
    const bool followsPath =
        startsWithDot(left) && (step.kind == Written::Name || step.kind == Written::Call);
    if (!isFilter && !followsPath && !startsWithDot(right)) return std::nullopt;
    if (left.size() > 1 && left[0] == '.' && syntax::nameLength(left.substr(1)) > 0 &&
        !syntax::isKeyword(left.substr(1, syntax::nameLength(left.substr(1)))))
        left.remove_prefix(1);
    std::optional<std::string> fix;
    if (isPathLike(source.kind) && (right == "length" || startsWithDot(right))) {
        fix = query.replacing(query.operandsSpan(bar), right == "length"
                                                           ? fmt::format("#{}", left)
                                                           : fmt::format("{}{}", left, right));
    }
    return Finding{std::string(pipeMessage), {bar.token.begin, step.span.end}, fix};
}

/// Catches `split(s, ',', keep_empty=true)`.
std::optional<Finding> namedArgument(const WrittenQuery& query, const WrittenNode& test) {
    const WrittenNode* call = query.parentOf(test);
    if (query.meaningOf(test) != Meaning::Equal || test.token.of(query.text()) != "=" ||
        test.parenthesized || call == nullptr || call->kind != Written::Call ||
        &query.child(*call, 0) == &test)
        return std::nullopt;
    const WrittenNode& name = query.child(test, 0);
    const Builtin& function = resolveBuiltin(Notation::Function, *call);
    if (name.kind != Written::Name || function.arity.most == Arity::many) return std::nullopt;
    const std::size_t at = function.signature.find(", " + name.text);
    const bool isParameter =
        at != std::string_view::npos && name.text.size() > 1 &&
        function.signature.find_first_of("[]),", at + 2) == at + 2 + name.text.size();
    // Where an argument may well be a test, only the spelling without spaces betrays a name.
    const bool mayBeTest = query.gathers(*call) || query.meaningOf(*call) == Meaning::Binds;
    if (mayBeTest && (!isParameter || name.span.end != test.token.begin)) return std::nullopt;
    const auto position =
        static_cast<std::size_t>(std::ranges::count(function.signature.substr(0, at), ',')) + 1;
    const bool isInPlace =
        isParameter && position < call->children.size() && &query.child(*call, position) == &test;
    const syntax::Span label{name.span.begin, query.child(test, 1).span.begin};
    return Finding{
        fmt::format(
            "arguments have no names, so this compares the member {} with a value; write {}",
            excerpt(name.text), function.signature),
        label, isInPlace ? std::optional(query.replacing(label, "")) : std::nullopt};
}

} // namespace

std::span<const Trap> spellingTraps() {
    static constexpr std::array traps{listInBrackets,   lostBackslash, hyphenatedName, quotedName,
                                      memberWithAtSign, barAsPipe,     namedArgument};
    return traps;
}

} // namespace simfil
