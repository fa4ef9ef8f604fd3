#include "eval/inspect/precedence.hpp"

#include "parser/operators.hpp"
#include "parser/parser.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace simfil {
namespace {

constexpr std::size_t mostPrecedenceFindings = 8;

bool isLogical(const syntax::Node& node) {
    return node.kind == syntax::NodeKind::Binary && (node.text == "and" || node.text == "or");
}

/// For a chain of `and` and `or`, given by its last operator.
std::optional<Finding> mixedLogic(const syntax::Tree& tree, std::string_view query,
                                  const syntax::Node& last, std::vector<bool>& isInChain) {
    std::vector<const syntax::Node*> chain{&last};
    for (syntax::NodeId left = last.children[0]; isLogical(tree[left]) && !tree[left].parenthesized;
         left = tree[left].children[0]) {
        isInChain[left] = true;
        chain.push_back(&tree[left]);
    }
    std::ranges::reverse(chain);
    const auto change = std::ranges::find_if(
        chain, [&](const syntax::Node* link) { return link->text != chain[0]->text; });
    if (change == chain.end()) return std::nullopt;

    std::string fix;
    std::size_t copied = 0;
    const auto insert = [&](std::size_t offset, char bracket) {
        fix.append(query.substr(copied, offset - copied)).append(1, bracket);
        copied = offset;
    };
    for (std::size_t i = 0; i < chain.size(); ++i) {
        if (chain[i]->text != "and") continue;
        if (i == 0 || chain[i - 1]->text != "and") {
            insert(tree[i == 0 ? chain[0]->children[0] : chain[i - 1]->children[1]].span.begin,
                   '(');
        }
        if (i + 1 == chain.size() || chain[i + 1]->text != "and") {
            insert(tree[chain[i]->children[1]].span.end, ')');
        }
    }
    return Finding{"'and' and 'or' are mixed without parentheses; here they bind alike, from left "
                   "to right, so 'a or b and c' means '(a or b) and c'",
                   (*change)->token, fix.append(query.substr(copied))};
}

std::optional<Finding> negatedOperand(const syntax::Tree& tree, std::string_view query,
                                      const syntax::Node& test) {
    const int level = precedenceOf(test.text);
    if (level != precedenceOf("==") && level != precedenceOf("<")) return std::nullopt;
    const auto isTighter = [&](const syntax::Node& node) {
        return !node.parenthesized && (node.kind == syntax::NodeKind::Cast ||
                                       (node.kind == syntax::NodeKind::Binary &&
                                        precedenceOf(node.text) > precedenceOf("<")));
    };
    const syntax::Node* first = &tree[test.children[0]];
    while (isTighter(*first)) first = &tree[first->children[0]];
    if (first->kind != syntax::NodeKind::Prefix || first->text != "not" || first->parenthesized) {
        return std::nullopt;
    }
    const syntax::Span rest{tree[first->children[0]].span.begin, tree[test.children[1]].span.end};
    return Finding{fmt::format("'not' binds tighter than '{0}', so 'not a {0} b' means '(not a) "
                               "{0} b'; write not (a {0} b)",
                               test.text),
                   first->token, withReplaced(query, rest, fmt::format("({})", rest.of(query)))};
}

} // namespace

std::vector<Finding> precedenceFindings(std::string_view query) {
    const syntax::Tree tree = syntax::parse(query);
    std::vector<Finding> findings;
    std::vector<bool> isInChain(tree.nodes.size());
    for (std::size_t id = tree.nodes.size();
         id-- > 0 && findings.size() < mostPrecedenceFindings;) {
        const syntax::Node& node = tree.nodes[id];
        if (node.kind != syntax::NodeKind::Binary || isInChain[id]) continue;
        if (auto finding = isLogical(node) ? mixedLogic(tree, query, node, isInChain)
                                           : negatedOperand(tree, query, node)) {
            findings.push_back(std::move(*finding));
        }
    }
    return findings;
}

} // namespace simfil
