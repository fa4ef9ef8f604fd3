#pragma once

#include "eval/expression/builtin.hpp"
#include "eval/expression/expression_builder.hpp"

namespace simfil {

/// Turns a syntax tree into expressions: resolves names, and lets each built-in say what it means.
class Lowering {
public:
    struct Binding {
        std::string_view name;
        ExpressionId value = 0;
    };

    Lowering(ExpressionBuilder& builder, const syntax::Tree& tree)
        : builder_(builder), tree_(tree) {}

    ExpressionId lower(syntax::NodeId root);
    /// With another current node, or with more variables.
    ExpressionId lowerOn(Slot current, syntax::NodeId root, std::span<const Binding> bindings = {});
    /// A query inside a string literal, in the present scope. Its errors point at the literal.
    ExpressionId lowerEmbedded(std::string_view query, syntax::Span literal);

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

private:
    ExpressionId combine(const syntax::Node& node, std::span<const ExpressionId> operands);
    ExpressionId leaf(const syntax::Node& node);
    ExpressionId builtin(Notation notation, const syntax::Node& node,
                         std::span<const ExpressionId> operands);
    ExpressionId binary(const syntax::Node& node, ExpressionId left, ExpressionId right);
    ExpressionId eagerLogic(const syntax::Node& node, ExpressionId left, ExpressionId right);
    ExpressionId path(const syntax::Node& node, ExpressionId subject);
    ExpressionId subscripts(const syntax::Node& node, ExpressionId subject);
    ExpressionId subscript(const syntax::Node& whole, syntax::NodeId id, ExpressionId subject);
    ExpressionId member(ExpressionId subject, const syntax::Node& name, syntax::Span left = {});
    ExpressionId object(const syntax::Node& node);
    [[nodiscard]] std::optional<ExpressionId> bound(const syntax::Node& node) const;

    ExpressionBuilder& builder_;
    const syntax::Tree& tree_;
    Slot current_ = rootSlot;
    std::vector<Binding> bindings_;
    std::optional<syntax::Span> embeddedIn_;
    int nesting_ = 0;
};

} // namespace simfil
