#include "eval/inspect/lint.hpp"

#include "eval/builtins/registry.hpp"
#include "eval/inspect/traps.hpp"
#include "parser/parser.hpp"

namespace simfil {
namespace {

/// Each may hold a copy of the query.
constexpr std::size_t mostTraps = 8;

/// Text that is spliced in can run together with its neighbours, or pass a limit.
Finding withoutBrokenFix(Finding finding) {
    try {
        if (finding.fix) syntax::parse(*finding.fix);
    } catch (const syntax::SyntaxError&) {
        finding.fix.reset();
    }
    return finding;
}

} // namespace

WrittenQuery::WrittenQuery(std::string_view text)
    : text_(text), tree_(syntax::parse(text)), facts_(tree_.nodes.size()) {
    for (std::size_t id = 0; id < facts_.size(); ++id) {
        const Node& node = tree_.nodes[id];
        const bool isCall = node.kind == syntax::NodeKind::Call;
        if (isCall || node.kind == syntax::NodeKind::Binary) {
            const Builtin& builtin =
                resolveBuiltin(isCall ? Notation::Function : Notation::Infix, node);
            facts_[id].meaning = builtin.traits.meaning;
            facts_[id].gathers = builtin.traits.intake != Intake::OneByOne;
            // With one argument, `arr` gives as many values as that has.
            facts_[id].yieldsSeveral =
                builtin.traits.yieldsSeveral &&
                (builtin.arity.most != Arity::many || node.children.size() > 1);
        }
        for (const syntax::NodeId operand : node.children) facts_[operand].parent = &node;
        facts_[id].hasManyValues = spreads(node);
    }
}

bool WrittenQuery::spreads(const Node& node) const {
    using enum syntax::NodeKind;
    if (node.kind == Children || node.kind == Descendants || yieldsSeveral(node) ||
        (node.kind == Postfix && node.text == "..."))
        return true;
    if (node.kind == Filter || isMembership(meaningOf(node))) return hasManyValues(child(node, 0));
    return !gathers(node) && std::ranges::any_of(node.children, [&](syntax::NodeId id) {
        return facts_[id].hasManyValues;
    });
}

std::vector<Finding> lintFindings(std::string_view query) {
    const WrittenQuery written(query);
    std::vector<Finding> findings;
    for (const syntax::Node& node : written.nodes()) {
        for (const std::span<const Trap> traps :
             {groupingTraps(), spellingTraps(), wildcardTraps()}) {
            for (const Trap trap : traps) {
                if (findings.size() == mostTraps) return findings;
                if (auto finding = trap(written, node))
                    findings.push_back(withoutBrokenFix(std::move(*finding)));
            }
        }
    }
    return findings;
}

} // namespace simfil
