// Each trap looks at one node of a query. It speaks only where the mistake is far more likely than
// the intent, since a lint that cries wolf is ignored.
#pragma once

#include "eval/base/one_of.hpp"
#include "eval/inspect/finding.hpp"
#include "eval/vm/meaning.hpp"

#include <span>

namespace simfil {

/// A query's tree, with what the traps ask about its nodes.
class WrittenQuery {
public:
    using Node = syntax::Node;

    explicit WrittenQuery(std::string_view text);

    [[nodiscard]] std::string_view text() const { return text_; }
    [[nodiscard]] std::span<const Node> nodes() const { return tree_.nodes; }
    [[nodiscard]] const Node& child(const Node& node, std::size_t index) const {
        return tree_[node.children[index]];
    }
    /// Gives null for the root.
    [[nodiscard]] const Node* parentOf(const Node& node) const { return factsOf(node).parent; }
    /// Only an operator between two operands, or a call, has a meaning.
    [[nodiscard]] Meaning meaningOf(const Node& node) const { return factsOf(node).meaning; }
    [[nodiscard]] bool isComparison(const Node& node) const {
        const Meaning meaning = meaningOf(node);
        return isEquality(meaning) || isOrder(meaning) || isTextTest(meaning);
    }
    /// Tells whether a wildcard, or a call that gives several values, makes it give many.
    [[nodiscard]] bool hasManyValues(const Node& node) const { return factsOf(node).hasManyValues; }
    /// Tells whether it is a call that gives a sequence of values, as `split` does.
    [[nodiscard]] bool yieldsSeveral(const Node& node) const { return factsOf(node).yieldsSeveral; }
    /// Tells whether it is a call that takes all values of an argument together.
    [[nodiscard]] bool gathers(const Node& node) const { return factsOf(node).gathers; }

    [[nodiscard]] std::string_view textOf(const Node& node) const { return node.span.of(text_); }
    /// Gives the span of an operator with its operands, but without the parentheses around it.
    [[nodiscard]] syntax::Span operandsSpan(const Node& node) const {
        return {child(node, 0).span.begin, child(node, 1).span.end};
    }
    /// Where the closing bracket of a subscript ends, inside any parentheses around it.
    [[nodiscard]] std::uint32_t closingEnd(const Node& subscript) const {
        return static_cast<std::uint32_t>(
            text_.find(']', tree_[subscript.children.back()].span.end) + 1);
    }
    [[nodiscard]] std::string replacing(syntax::Span span, std::string_view text) const {
        return withReplaced(text_, span, text);
    }

private:
    /// What the accessors above tell of one node.
    struct Facts {
        const Node* parent = nullptr;
        Meaning meaning = Meaning::Opaque;
        bool hasManyValues = false;
        bool gathers = false;
        bool yieldsSeveral = false;
    };

    [[nodiscard]] const Facts& factsOf(const Node& node) const {
        return facts_[static_cast<std::size_t>(&node - tree_.nodes.data())];
    }
    [[nodiscard]] bool spreads(const Node& node) const;

    std::string_view text_;
    syntax::Tree tree_;
    std::vector<Facts> facts_;
};

using Trap = std::optional<Finding> (*)(const WrittenQuery&, const syntax::Node&);

/// Operators that group otherwise than in SQL or in mathematics.
std::span<const Trap> groupingTraps();
/// Habits of other languages, and names that need quotes.
std::span<const Trap> spellingTraps();
/// A wildcard's many values, taken for one.
std::span<const Trap> wildcardTraps();

constexpr bool isLiteral(syntax::NodeKind kind) {
    using enum syntax::NodeKind;
    return isOneOf(kind, Null, True, False, Numeral, String, Bytes, Pattern);
}

/// Such an expression can have `.name` written after it without brackets.
constexpr bool isPathLike(syntax::NodeKind kind) {
    using syntax::NodeKind;
    return isOneOf(kind, NodeKind::Current, NodeKind::Root, NodeKind::Parameter, NodeKind::Name,
                   NodeKind::Symbol, NodeKind::Variable, NodeKind::Metadata, NodeKind::Children,
                   NodeKind::Descendants, NodeKind::Path, NodeKind::Filter, NodeKind::Subscript);
}

} // namespace simfil
