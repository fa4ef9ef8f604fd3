#include "eval/inspect/traps.hpp"
#include "parser/operators.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace simfil {
namespace {

bool isLogical(const WrittenQuery& query, const syntax::Node& node) {
    return query.meaningOf(node) == Meaning::And || query.meaningOf(node) == Meaning::Or;
}

/// Catches `a or b and c`, found at the last operator of the chain.
std::optional<Finding> mixedLogic(const WrittenQuery& query, const syntax::Node& last) {
    const syntax::Node* parent = query.parentOf(last);
    if (!isLogical(query, last) ||
        (!last.parenthesized && parent != nullptr && isLogical(query, *parent)))
        return std::nullopt;
    std::vector<const syntax::Node*> chain{&last};
    for (const syntax::Node* left = &query.child(last, 0);
         isLogical(query, *left) && !left->parenthesized; left = &query.child(*left, 0)) {
        chain.push_back(left);
    }
    std::ranges::reverse(chain);
    const auto isAnd = [&](const syntax::Node* link) {
        return query.meaningOf(*link) == Meaning::And;
    };
    // Until an `and` follows an `or`, SQL reads the chain as we do.
    const auto change = std::find_if(std::ranges::find_if_not(chain, isAnd), chain.end(), isAnd);
    if (change == chain.end()) return std::nullopt;

    std::string fix;
    std::size_t copied = 0;
    const auto insert = [&](std::size_t offset, char bracket) {
        fix.append(query.text().substr(copied, offset - copied)).append(1, bracket);
        copied = offset;
    };
    for (std::size_t i = 0; i < chain.size(); ++i) {
        if (!isAnd(chain[i])) continue;
        if (i == 0 || !isAnd(chain[i - 1]))
            insert((i == 0 ? query.child(*chain[0], 0) : query.child(*chain[i - 1], 1)).span.begin,
                   '(');
        if (i + 1 == chain.size() || !isAnd(chain[i + 1]))
            insert(query.child(*chain[i], 1).span.end, ')');
    }
    return Finding{"'and' and 'or' are mixed without parentheses; here they bind alike, so "
                   "'a or b and c' means '(a or b) and c'",
                   (*change)->token, fix.append(query.text().substr(copied))};
}

/// Catches `not a == b`.
std::optional<Finding> negatedOperand(const WrittenQuery& query, const syntax::Node& test) {
    const int level = test.kind == syntax::NodeKind::Binary ? precedenceOf(test.text) : 0;
    if (level != precedenceOf("==") && level != precedenceOf("<")) return std::nullopt;
    const auto isTighter = [&](const syntax::Node& node) {
        return !node.parenthesized && (node.kind == syntax::NodeKind::Cast ||
                                       (node.kind == syntax::NodeKind::Binary &&
                                        precedenceOf(node.text) > precedenceOf("<")));
    };
    const syntax::Node* first = &query.child(test, 0);
    while (isTighter(*first)) first = &query.child(*first, 0);
    if (first->kind != syntax::NodeKind::Prefix || first->text != "not" || first->parenthesized)
        return std::nullopt;
    const syntax::Span rest{query.child(*first, 0).span.begin, query.child(test, 1).span.end};
    return Finding{
        fmt::format("'not' binds tighter than '{0}', so 'not a {0} b' means '(not a) {0} b'; write "
                    "not (a {0} b)",
                    test.text),
        first->token,
        query.replacing({first->token.begin, rest.end},
                        fmt::format("{}({})", query.hasManyValues(test) ? "none" : "not ",
                                    rest.of(query.text())))};
}

/// Catches `400 <= s < 500`.
std::optional<Finding> chainedOrder(const WrittenQuery& query, const syntax::Node& second) {
    if (!isOrder(query.meaningOf(second))) return std::nullopt;
    const syntax::Node& first = query.child(second, 0);
    if (!isOrder(query.meaningOf(first)) || first.parenthesized) return std::nullopt;
    const syntax::Node& middle = query.child(first, 1);
    const syntax::Node* parent = query.parentOf(second);
    const auto bothOn = [&](std::string_view value) {
        return fmt::format("{0} {1} {2} and {2} {3} {4}", query.textOf(query.child(first, 0)),
                           first.text, value, second.text, query.textOf(query.child(second, 1)));
    };
    std::string both = bothOn(query.textOf(middle));
    if (query.hasManyValues(middle)) {
        both = fmt::format("let($x, {}, {})", query.textOf(middle), bothOn("$x"));
    } else if (!second.parenthesized && parent != nullptr &&
               parent->kind == syntax::NodeKind::Binary) {
        both = fmt::format("({})", both);
    }
    return Finding{fmt::format("comparisons do not chain: 'a {0} b {1} c' compares a bool with c, "
                               "and is never true; write a {0} b and b {1} c",
                               first.text, second.text),
                   second.token, query.replacing(query.operandsSpan(second), both)};
}

} // namespace

std::span<const Trap> groupingTraps() {
    static constexpr std::array traps{mixedLogic, negatedOperand, chainedOrder};
    return traps;
}

} // namespace simfil
