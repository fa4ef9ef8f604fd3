// Comparisons that only met unlike types, and patterns that only matched part of a string.
#include "eval/builtins/registry.hpp"
#include "eval/inspect/diagnosis.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/text.hpp"
#include "eval/regex/regex_engine.hpp"
#include "parser/parser.hpp"

namespace simfil {
namespace {

/// The kinds that compare with each other have one family.
Kind familyOf(const Value& value) {
    if (value.isNumber() || value.is(Kind::Range)) return Kind::Int;
    return value.is(Kind::Regex) ? Kind::String : value.kind();
}

std::string pluralOf(Kind family) {
    if (family == Kind::Int) return "numbers";
    if (family == Kind::Geometry) return "geometries";
    return family == Kind::Bytes ? "bytes" : fmt::format("{}s", plainKindName(family));
}

/// What was seen on one side of the operator.
struct Side {
    syntax::Span span;
    std::vector<Kind> families;
    std::string example;
    /// This tells whether some string was a number in full, and some array held what the other side
    /// is.
    bool spelledNumber = false;
    bool spelledFraction = false;
    bool heldOtherSide = false;

    void see(Context& context, const Value& value, const Value& other) {
        if (std::ranges::find(families, familyOf(value)) == families.end()) {
            families.push_back(familyOf(value));
        }
        if (example.empty() && !value.isContainer()) {
            example = fmt::format(" (such as {})", describeValue(value));
        }
        if (value.is(Kind::Array) && !heldOtherSide) {
            forEachChild(context, value, [&](const Value& item) {
                heldOtherSide = heldOtherSide || familyOf(item) == familyOf(other);
            });
        }
        if (value.is(Kind::String)) context.budget.spend(value.text().size() / 8);
        const std::string_view text = value.is(Kind::String) && familyOf(other) == Kind::Int
                                          ? trimAsciiSpace(value.text())
                                          : "";
        if (text.empty() || decimalLength(text) != text.size()) return;
        spelledNumber = true;
        spelledFraction = spelledFraction || text.find_first_of(".eE") != std::string_view::npos;
    }

    [[nodiscard]] std::string summary() const {
        std::string text;
        for (const Kind family : families) {
            text.append(text.empty() ? "" : " and ").append(pluralOf(family));
        }
        return text;
    }
};

/// Notices an operator whose operands never fit each other.
class OperandEvidence final : public Evidence {
public:
    OperandEvidence(std::string_view query, const Probe& probe) : query_(query), probe_(probe) {
        left_.span = probe.left;
        right_.span = probe.right;
        isSettled_ = !isEquality(probe.meaning) && !isOrder(probe.meaning) &&
                     !isTextTest(probe.meaning) && probe.meaning != Meaning::BitOr;
    }

    void see(Context& context, Arguments values) override {
        if (probe_.meaning == Meaning::BitOr) {
            isPipe_ = isPipe_ || values[0].isContainer() || values[0].is(Kind::String);
            return;
        }
        if (isSettled_ || values[0].isNull() || values[1].isNull()) return;
        if (!isMembership(probe_.meaning)) return seePair(context, values[0], values[1]);
        if (!values[0].is(Kind::Array) || values[1].is(Kind::Array)) {
            return seePair(context, values[1], values[0]);
        }
        forEachChild(context, values[0], [&](const Value& item) {
            if (!item.isNull()) seePair(context, values[1], item);
        });
    }

    [[nodiscard]] std::optional<Finding> finding() const override {
        if (isSettled_) return std::nullopt;
        if (isPipe_) return Finding{std::string(pipeMessage), probe_.token, {}};
        if (!partlyMatched_.empty()) return partialMatch();
        if (hasTriedPattern_ || left_.families.empty()) return std::nullopt;
        return Finding{fmt::format("'{}' only met types that it cannot compare: the values of {} "
                                   "were {}{}, and those of {} were {}",
                                   probe_.name, excerpt(left_.span.of(query_)), left_.summary(),
                                   left_.example, excerpt(right_.span.of(query_)),
                                   right_.summary()),
                       probe_.token, typeFix()};
    }

private:
    [[nodiscard]] bool areComparable(const Value& a, const Value& b) const {
        if (probe_.meaning == Meaning::Contains &&
            (a.isContainer() || a.is(Kind::Geometry) || b.is(Kind::Geometry))) {
            return true;
        }
        if (familyOf(a) != familyOf(b)) return false;
        if (isEquality(probe_.meaning)) return true;
        return isTextTest(probe_.meaning) ? a.is(Kind::String) && b.is(Kind::String)
                                          : (a.isNumber() && b.isNumber()) || a.is(Kind::Bytes) ||
                                                (a.is(Kind::String) && b.is(Kind::String));
    }

    void seePair(Context& context, const Value& a, const Value& b) {
        if (takesPattern(probe_.meaning) && b.is(Kind::String) && a.is(Kind::String)) {
            return seePattern(context, a,
                              context.session.shared<RegexEngine>().compile(context, b.text()),
                              right_.span);
        }
        if (isEquality(probe_.meaning) && a.is(Kind::String) && b.is(Kind::Regex)) {
            return seePattern(context, a, b.regex(), right_.span);
        }
        if (isEquality(probe_.meaning) && b.is(Kind::String) && a.is(Kind::Regex)) {
            return seePattern(context, b, a.regex(), left_.span);
        }
        // Against a range or a pattern, the message about types would mislead.
        isSettled_ = isSettled_ || areComparable(a, b) ||
                     (familyOf(a) == familyOf(b) && a.kind() != b.kind());
        left_.see(context, a, b);
        right_.see(context, b, a);
    }

    void seePattern(Context& context, const Value& subject, const Regex& regex, syntax::Span span) {
        RegexEngine& engine = context.session.shared<RegexEngine>();
        hasTriedPattern_ = true;
        isSettled_ = isSettled_ || engine.matchesWhole(context, regex, subject.text());
        if (isSettled_ || !partlyMatched_.empty() ||
            !engine.search(context, regex, subject.text())) {
            return;
        }
        if (engine.group(subject.text(), 0).value_or("").empty()) return;
        partlyMatched_ = describeValue(subject);
        patternSpan_ = span;
        const std::string& source = regex.source();
        const bool isPlain = source.find_first_of("|(") == std::string::npos;
        const std::string any =
            subject.text().find('\n') == std::string_view::npos ? ".*" : "(?s:.*)";
        const std::string wider =
            fmt::format("{0}{1}{2}{3}{0}", any, isPlain ? "" : "(?:", source, isPlain ? "" : ")");
        try {
            if (engine.matchesWhole(context, engine.compile(context, wider), subject.text())) {
                widerPattern_ = wider;
            }
        } catch (const Error& error) {
            // Options such as (*UTF) must come first, so not every pattern can be wrapped.
            if (error.fault() != Fault::Evaluation) throw;
        }
    }

    [[nodiscard]] Finding partialMatch() const {
        Finding finding{fmt::format("the pattern never matched a whole string, but it matched part "
                                    "of {}; put .* around it to match anywhere",
                                    partlyMatched_),
                        patternSpan_,
                        {}};
        const syntax::Tree written = syntax::parse(patternSpan_.of(query_));
        const bool isLiteral = std::ranges::all_of(written.nodes, [](const syntax::Node& node) {
            return node.kind == syntax::NodeKind::Pattern ||
                   node.kind == syntax::NodeKind::String ||
                   traitsOfCall(node).meaning == Meaning::Pattern;
        });
        if (!isLiteral || widerPattern_.empty()) return finding;
        const bool fitsRaw = widerPattern_.find('\'') == std::string::npos;
        finding.fix = withReplaced(query_, patternSpan_,
                                   fitsRaw ? fmt::format("re'{}'", widerPattern_)
                                           : fmt::format("re({})", inQuotes(widerPattern_)));
        return finding;
    }

    [[nodiscard]] std::optional<std::string> typeFix() const {
        for (const Side* side : {&left_, &right_}) {
            const bool takesOnlyText = takesPattern(probe_.meaning) || isTextTest(probe_.meaning);
            if (!side->heldOtherSide && (!side->spelledNumber || takesOnlyText)) continue;
            const std::string_view text = side->span.of(query_);
            const syntax::Tree tree = syntax::parse(text);
            const syntax::Node& operand = tree[tree.root()];
            if (operand.kind == syntax::NodeKind::String) {
                const std::string_view number = trimAsciiSpace(operand.text);
                return withReplaced(query_, side->span,
                                    number.substr(number.starts_with('+') ? 1 : 0));
            }
            if (isMembership(probe_.meaning) && side == &right_ &&
                operand.kind != syntax::NodeKind::Call) {
                continue;
            }
            const bool isLoose =
                !operand.parenthesized && (operand.kind == syntax::NodeKind::Binary ||
                                           operand.kind == syntax::NodeKind::Prefix ||
                                           operand.kind == syntax::NodeKind::Cast);
            const std::string_view suffix = side->heldOtherSide     ? ".*"
                                            : side->spelledFraction ? " as float"
                                                                    : " as int";
            return withReplaced(query_, side->span,
                                isLoose ? fmt::format("({}){}", text, suffix)
                                        : fmt::format("{}{}", text, suffix));
        }
        return std::nullopt;
    }

    std::string_view query_;
    const Probe& probe_;
    /// Nothing more can be found wrong.
    bool isSettled_;
    Side left_;
    Side right_;
    bool isPipe_ = false;
    bool hasTriedPattern_ = false;
    std::string partlyMatched_;
    std::string widerPattern_;
    syntax::Span patternSpan_;
};

} // namespace

std::unique_ptr<Evidence> makeOperandEvidence(std::string_view query, const Probe& probe) {
    return std::make_unique<OperandEvidence>(query, probe);
}

} // namespace simfil
