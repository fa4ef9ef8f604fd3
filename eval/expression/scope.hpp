#pragma once

#include "eval/expression/builtin.hpp"
#include "eval/expression/expression_builder.hpp"

namespace simfil {

/// The place in a query that is being lowered, as a built-in sees it.
class Scope {
public:
    /// A variable's name, and what it stands for.
    struct Binding {
        std::string_view name;
        ExpressionId value = 0;
    };

    Scope(ExpressionBuilder& builder, const syntax::Tree& tree) : builder_(builder), tree_(tree) {}
    virtual ~Scope() = default;

    /// Lowers a subtree with another current node, or with more variables.
    virtual ExpressionId lowerOn(Slot current, syntax::NodeId root,
                                 std::span<const Binding> bindings) = 0;
    /// A query inside a string literal, in the present scope. Its errors point at the literal.
    virtual ExpressionId lowerEmbedded(std::string_view query, syntax::Span literal) = 0;

    /// The current node as a value.
    virtual ExpressionId currentNode() { return builder_.variable(current_); }

    [[nodiscard]] ExpressionBuilder& builder() { return builder_; }
    [[nodiscard]] const syntax::Tree& tree() const { return tree_; }
    [[nodiscard]] Slot current() const { return current_; }
    /// Probes are left out of embedded queries, whose spans mean nothing in the outer one.
    [[nodiscard]] bool wants(Probes probes) const {
        return builder_.options().probes == probes && !embeddedIn_;
    }
    [[nodiscard]] syntax::Span spanOf(syntax::Span span) const {
        return embeddedIn_.value_or(span);
    }
    void pointAt(const syntax::Node& node) { builder_.setSpan(spanOf(node.token)); }

protected:
    ExpressionBuilder& builder_;
    const syntax::Tree& tree_;
    Slot current_ = rootSlot;
    std::optional<syntax::Span> embeddedIn_;
};

} // namespace simfil
