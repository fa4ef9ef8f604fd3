#include "eval/inspect/traps.hpp"
#include "parser/operators.hpp"
#include "parser/words.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace simfil {
namespace {

/// A path, cut after its last wildcard.
struct WildcardPath {
    std::string_view elements;
    /// This leaves out the dot before it.
    std::string_view rest;
};

/// Gives nothing unless a name follows the wildcard.
std::optional<WildcardPath> splitAtWildcard(const WrittenQuery& query, const syntax::Node& path) {
    using enum syntax::NodeKind;
    const auto isWildcard = [](const syntax::Node& node) {
        return node.kind == Children || node.kind == Descendants;
    };
    for (const syntax::Node* step = &path;
         !step->parenthesized && (step->kind == Path || step->kind == Subscript);
         step = &query.child(*step, 0)) {
        if (isWildcard(query.child(*step, 1))) break;
        const syntax::Node& before = query.child(*step, 0);
        const bool endsInWildcard = isWildcard(before) ||
                                    (before.kind == Filter && query.hasManyValues(before)) ||
                                    ((before.kind == Path || before.kind == Subscript) &&
                                     isWildcard(query.child(before, 1)));
        if (!endsInWildcard) continue;
        const syntax::Node& name = query.child(*step, 1);
        const std::string_view text = query.text();
        const bool needsDot = syntax::memberAtStart(name.text) != name.span.of(text);
        const syntax::Span rest{needsDot ? before.span.end : name.span.begin, path.span.end};
        if (step->kind == Path && name.kind == Name)
            return WildcardPath{query.textOf(before), rest.of(text)};
        break;
    }
    return std::nullopt;
}

/// Catches `not (tags.* == 'a')`.
std::optional<Finding> negatedWildcard(const WrittenQuery& query, const syntax::Node& negation) {
    if (negation.kind != syntax::NodeKind::Prefix || negation.text != "not") return std::nullopt;
    const syntax::Node& test = query.child(negation, 0);
    const syntax::Node* parent = query.parentOf(negation);
    const Meaning around = parent != nullptr ? query.meaningOf(*parent) : Meaning::Opaque;
    if (test.kind != syntax::NodeKind::Binary || !query.hasManyValues(test) ||
        around == Meaning::Quantifier || around == Meaning::Every || around == Meaning::Gathers)
        return std::nullopt;
    return Finding{"'not' negates each of several values, so this holds if any one fails the "
                   "test; write none(..) to ask that all do",
                   negation.token,
                   query.replacing({negation.token.begin, test.span.end},
                                   fmt::format("none{}", query.textOf(test)))};
}

bool pairsValues(const WrittenQuery& query, const syntax::Node* node) {
    return node != nullptr && (node->kind == syntax::NodeKind::Cast ||
                               (node->kind == syntax::NodeKind::Binary &&
                                precedenceOf(node->text) != precedenceOf("and") &&
                                !isMembership(query.meaningOf(*node))));
}

/// Catches `items.*.qty * items.*.price`, found at the outermost operator.
std::optional<Finding> crossedWildcards(const WrittenQuery& query, const syntax::Node& whole) {
    if (!pairsValues(query, &whole) || pairsValues(query, query.parentOf(whole)) ||
        !query.hasManyValues(whole))
        return std::nullopt;
    std::optional<WildcardPath> first;
    bool isCrossed = false;
    // Any other operand, and a subscript, would mean something else on the element.
    bool canMove = true;
    std::string inside;
    std::uint32_t copied = whole.span.begin;
    for (std::vector<const syntax::Node*> pending{&whole}; !pending.empty();) {
        const syntax::Node& node = *pending.back();
        pending.pop_back();
        if (pairsValues(query, &node)) {
            for (std::size_t i = node.children.size(); i-- > 0;)
                pending.push_back(&query.child(node, i));
            continue;
        }
        const auto path = splitAtWildcard(query, node);
        first = first ? first : path;
        if (!path || !first || path->elements != first->elements) {
            canMove = canMove && (isLiteral(node.kind) || node.kind == syntax::NodeKind::Parameter);
            continue;
        }
        isCrossed = isCrossed || path->rest != first->rest;
        canMove = canMove && path->rest.find('[') == std::string_view::npos;
        inside.append(syntax::Span{copied, node.span.begin}.of(query.text())).append(path->rest);
        copied = node.span.end;
    }
    if (!isCrossed || !first) return std::nullopt;
    inside += syntax::Span{copied, whole.span.end}.of(query.text());
    return Finding{
        fmt::format("operators take every pair of values, also those of different elements; "
                    "compute on each, as in {}.(a * b)",
                    excerpt(first->elements)),
        whole.token,
        canMove ? std::optional(
                      query.replacing(whole.span, fmt::format("{}.({})", first->elements, inside)))
                : std::nullopt};
}

/// Catches `each(c.*.r != null)`, and `c.*.r == null`.
std::optional<Finding> droppedNulls(const WrittenQuery& query, const syntax::Node& test) {
    const Meaning meaning = query.meaningOf(test);
    const syntax::Node* parent = query.parentOf(test);
    const bool isForEvery = parent != nullptr && query.meaningOf(*parent) == Meaning::Every;
    if (meaning != (isForEvery ? Meaning::Unequal : Meaning::Equal)) return std::nullopt;
    const std::size_t side = query.child(test, 0).kind == syntax::NodeKind::Null ? 1 : 0;
    if (query.child(test, 1 - side).kind != syntax::NodeKind::Null) return std::nullopt;
    const auto path = splitAtWildcard(query, query.child(test, side));
    if (!path) return std::nullopt;
    const std::string inside =
        fmt::format("{}.({} {} null)", path->elements, path->rest, test.text);
    return Finding{fmt::format("a path drops its nulls before the test sees them; write {}",
                               excerpt(inside, 60)),
                   test.token, query.replacing(query.operandsSpan(test), inside)};
}

/// Catches `split(s, '#')[0]`.
std::optional<Finding> subscriptOfEachValue(const WrittenQuery& query, const syntax::Node& whole) {
    using enum syntax::NodeKind;
    if (whole.kind != Subscript || whole.children.size() != 2) return std::nullopt;
    const syntax::Node& subject = query.child(whole, 0);
    const syntax::Node& call = subject.kind == Path ? query.child(subject, 1) : subject;
    const syntax::Node& index = query.child(whole, 1);
    const bool isNegative = index.kind == Prefix && query.child(index, 0).kind == Numeral;
    if (!query.yieldsSeveral(call) || (index.kind != Numeral && index.kind != Slice && !isNegative))
        return std::nullopt;
    const std::string_view values = query.textOf(call);
    const std::string_view position = query.textOf(index);
    const std::string fix =
        index.kind == Numeral ? fmt::format("select({}, {})", values, position)
        : position == "-1"
            ? fmt::format("last({})", values)
            : fmt::format(
                  "(array({}){})", values,
                  syntax::Span{whole.token.begin, query.closingEnd(whole)}.of(query.text()));
    return Finding{
        fmt::format("{}() gives several values and no array, so the subscript applies to "
                    "each of them; write {}",
                    call.text, excerpt(fix, 60)),
        whole.token, query.replacing({call.span.begin, query.closingEnd(whole)}, fix)};
}

} // namespace

std::span<const Trap> wildcardTraps() {
    static constexpr std::array traps{negatedWildcard, crossedWildcards, droppedNulls,
                                      subscriptOfEachValue};
    return traps;
}

} // namespace simfil
