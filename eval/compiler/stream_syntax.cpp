#include "eval/compiler/stream_syntax.hpp"

#include "eval/builtins/registry.hpp"

namespace simfil {
namespace {

/// Tells whether its values follow from those of its children alone.
bool isOperation(const syntax::Node& node) {
    using enum syntax::NodeKind;
    return node.kind == Binary || node.kind == Prefix || node.kind == Postfix ||
           node.kind == Cast || (node.kind == Call && !node.children.empty());
}

bool isLiteralOrParameter(syntax::NodeKind kind) {
    using enum syntax::NodeKind;
    return kind == Null || kind == True || kind == False || kind == Numeral || kind == String ||
           kind == Bytes || kind == Pattern || kind == Parameter;
}

} // namespace

StreamSyntax::StreamSyntax(const syntax::Tree& tree) : facts_(tree.nodes.size()) {
    using enum syntax::NodeKind;
    for (syntax::NodeId id = 0; id < facts_.size(); ++id) {
        const syntax::Node& node = tree[id];
        Facts& facts = facts_[id];
        for (const syntax::NodeId child : node.children) facts_[child].parent = id;
        facts.isFixed = isLiteralOrParameter(node.kind) ||
                        ((isOperation(node) || node.kind == Slice) && node.text != "format" &&
                         std::ranges::all_of(node.children, [&](auto it) { return isFixed(it); }));
        facts.shape = findShape(tree, node);
        facts.origin = node.children.empty() ? id : originOf(node.children[0]);
        const Traits traits = facts.shape == Shape::Derived ? traitsOfCall(node) : Traits();
        facts.spreads = traits.yieldsSeveral || traits.meaning == Meaning::Parts ||
                        (node.kind == Postfix && node.text == "...");
    }
}

StreamSyntax::Shape StreamSyntax::findShape(const syntax::Tree& tree,
                                            const syntax::Node& node) const {
    using enum syntax::NodeKind;
    if (node.kind == Current || node.kind == Root || (node.kind == Name && node.text == "items"))
        return Shape::Array;
    if (node.kind == Children) return Shape::Stream;
    if (node.children.empty()) return Shape::Other;

    const Shape subject = shapeOf(node.children[0]);
    const auto others = std::span(node.children).subspan(1);
    const auto isWildcard = [&](syntax::NodeId id) { return tree[id].kind == Children; };
    const bool takesElements = node.kind == Postfix
                                   ? node.text == "..."
                                   : (node.kind == Path || node.kind == Subscript) &&
                                         others.size() == 1 && isWildcard(others[0]);
    if (subject == Shape::Array) return takesElements ? Shape::Stream : Shape::Other;
    // The array itself has no members, so `**.name` finds only those of the records.
    if (node.kind == Path && tree[node.children[0]].kind == Descendants)
        return tree[others[0]].kind == Name ? Shape::Stream : Shape::Other;

    const bool areOthersFixed = std::ranges::all_of(others, [&](auto id) { return isFixed(id); });
    if (subject == Shape::Stream && (node.kind == Path || node.kind == Filter ||
                                     (node.kind == Subscript && (areOthersFixed || takesElements))))
        return Shape::Stream;
    // Where a value spreads to nothing, a null would stand in for it, which the array has not.
    const bool mayGoOn =
        subject == Shape::Stream || (subject == Shape::Derived && !spreads(node.children[0]));
    return mayGoOn && isOperation(node) && areOthersFixed &&
                   traitsOfCall(node).intake == Intake::OneByOne
               ? Shape::Derived
               : Shape::Other;
}

} // namespace simfil
