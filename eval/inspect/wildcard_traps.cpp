#include "eval/inspect/traps.hpp"
#include "parser/operators.hpp"
#include "parser/utf8.hpp"

#include <fmt/core.h>

namespace simfil {
namespace {

/// A path, cut after its last wildcard.
struct WildcardPath {
    std::string_view elements;
    /// Without its dot.
    std::string_view rest;
};

/// Nothing unless a name follows the wildcard.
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
        // A name in quotes needs its dot.
        const bool isQuoted = text[name.span.begin] == '"' || text[name.span.begin] == '\'';
        const syntax::Span rest{isQuoted ? before.span.end : name.span.begin, path.span.end};
        if (step->kind == Path && name.kind == Name)
            return WildcardPath{query.textOf(before), rest.of(text)};
        break;
    }
    return std::nullopt;
}

/// `not (tags.* == 'a')`
std::optional<Finding> negatedWildcard(const WrittenQuery& query, const syntax::Node& negation) {
    if (negation.kind != syntax::NodeKind::Prefix || negation.text != "not") return std::nullopt;
    const syntax::Node& test = query.child(negation, 0);
    const syntax::Node* parent = query.parentOf(negation);
    if (test.kind != syntax::NodeKind::Binary || !query.hasManyValues(test) ||
        (parent != nullptr && query.gathers(*parent)))
        return std::nullopt;
    return Finding{"'not' negates each of a wildcard's values, so this holds if any one fails the "
                   "test; write none(..) to ask that all do",
                   negation.token,
                   query.replacing({negation.token.begin, test.span.end},
                                   fmt::format("none{}", query.textOf(test)))};
}

/// `items.*.qty * items.*.price`
std::optional<Finding> crossedWildcards(const WrittenQuery& query, const syntax::Node& operation) {
    if (operation.kind != syntax::NodeKind::Binary || !query.hasManyValues(operation) ||
        precedenceOf(operation.text) == precedenceOf("and") ||
        isMembership(query.meaningOf(operation)))
        return std::nullopt;
    const auto left = splitAtWildcard(query, query.child(operation, 0));
    const auto right = splitAtWildcard(query, query.child(operation, 1));
    if (!left || !right || left->elements != right->elements || left->rest == right->rest)
        return std::nullopt;
    const std::string paired =
        fmt::format("{}.({} {} {})", left->elements, left->rest, operation.text, right->rest);
    return Finding{
        fmt::format("'{}' takes every pair of values, also those of different elements; write {}",
                    operation.text, excerpt(paired, 60)),
        operation.token, query.replacing(query.operandsSpan(operation), paired)};
}

/// `each(c.*.r != null)`, and `any(c.*.r == null)`
std::optional<Finding> droppedNulls(const WrittenQuery& query, const syntax::Node& test) {
    const Meaning meaning = query.meaningOf(test);
    const syntax::Node* parent = query.parentOf(test);
    if ((meaning != Meaning::Equal && meaning != Meaning::Unequal) || parent == nullptr ||
        query.child(test, 1).kind != syntax::NodeKind::Null ||
        query.meaningOf(*parent) !=
            (meaning == Meaning::Equal ? Meaning::Quantifier : Meaning::Every))
        return std::nullopt;
    const auto path = splitAtWildcard(query, query.child(test, 0));
    if (!path) return std::nullopt;
    const std::string inside =
        fmt::format("{}.({} {} null)", path->elements, path->rest, test.text);
    return Finding{fmt::format("a path drops its nulls before the test sees them; write {}",
                               excerpt(inside, 60)),
                   test.token, query.replacing(query.operandsSpan(test), inside)};
}

} // namespace

std::span<const Trap> wildcardTraps() {
    static constexpr std::array traps{negatedWildcard, crossedWildcards, droppedNulls};
    return traps;
}

} // namespace simfil
