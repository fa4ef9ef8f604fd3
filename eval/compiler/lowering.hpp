#pragma once

#include "eval/expression/scope.hpp"

namespace simfil {

/// Turns a syntax tree into expressions: resolves names, and lets each built-in say what it means.
class Lowering : public Scope {
public:
    using Scope::Scope;

    ExpressionId lower(syntax::NodeId root);
    ExpressionId lowerOn(Slot current, syntax::NodeId root,
                         std::span<const Binding> bindings) override;
    ExpressionId lowerEmbedded(std::string_view query, syntax::Span literal) override;

protected:
    /// This is asked about each node before its children. An answer stands in for all of that node.
    virtual std::optional<ExpressionId> replacementOf(syntax::NodeId /*id*/) {
        return std::nullopt;
    }
    /// A lowering of the same kind, for a query inside this one.
    virtual std::unique_ptr<Lowering> forEmbedded(const syntax::Tree& tree) {
        return std::make_unique<Lowering>(builder_, tree);
    }

private:
    ExpressionId combine(const syntax::Node& node, std::span<const ExpressionId> operands);
    ExpressionId leaf(const syntax::Node& node);
    ExpressionId builtin(Notation notation, const syntax::Node& node,
                         std::span<const ExpressionId> operands);
    ExpressionId binary(const syntax::Node& node, ExpressionId left, ExpressionId right);
    ExpressionId eagerLogic(const syntax::Node& node, bool isAnd, ExpressionId left,
                            ExpressionId right);
    ExpressionId path(const syntax::Node& node, ExpressionId subject);
    ExpressionId subscripts(const syntax::Node& node, ExpressionId subject);
    ExpressionId subscript(const syntax::Node& whole, syntax::NodeId id, ExpressionId subject);
    ExpressionId member(ExpressionId subject, const syntax::Node& name, syntax::Span left = {});
    ExpressionId object(const syntax::Node& node);
    [[nodiscard]] std::optional<ExpressionId> bound(const syntax::Node& node) const;

    std::vector<Binding> bindings_;
    int nesting_ = 0;
};

} // namespace simfil
