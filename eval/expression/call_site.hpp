#pragma once

#include "eval/compiler/lowering.hpp"
#include "parser/syntax_error.hpp"

namespace simfil {

/// One use of a built-in. A function's arguments are lowered when it asks, in the scope that it
/// chooses; an operator's are ready.
class CallSite {
public:
    using Id = ExpressionId;

    CallSite(Lowering& lowering, const Builtin& builtin, const syntax::Node& node,
             std::span<const Id> operands)
        : lowering_(lowering), builtin_(builtin), node_(node), operands_(operands) {}

    [[nodiscard]] ExpressionBuilder& builder() { return lowering_.builder(); }
    [[nodiscard]] Lowering& lowering() { return lowering_; }
    [[nodiscard]] std::string_view name() const { return builtin_.name; }
    [[nodiscard]] std::size_t count() const { return node_.children.size(); }
    [[nodiscard]] const syntax::Node& node() const { return node_; }
    [[nodiscard]] const syntax::Node& syntaxOf(std::size_t index) const {
        return lowering_.tree()[node_.children[index]];
    }

    Id current() { return builder().variable(lowering_.current()); }
    Id argument(std::size_t index) {
        return operands_.empty() ? argumentOn(lowering_.current(), index) : operands_[index];
    }
    Id argumentOr(std::size_t index, const Value& fallback) {
        return index < count() ? argument(index) : builder().constant(fallback);
    }
    Id argumentOn(Slot current, std::size_t index,
                  std::span<const Lowering::Binding> bindings = {}) {
        const Id id = lowering_.lowerOn(current, node_.children[index], bindings);
        lowering_.pointAt(node_);
        return id;
    }

    std::vector<Id> arguments() {
        std::vector<Id> all(count());
        for (std::size_t i = 0; i < all.size(); ++i) all[i] = argument(i);
        return all;
    }

    [[noreturn]] void refuse(std::size_t index, const std::string& message) const {
        throw syntax::SyntaxError(message, syntaxOf(index).span);
    }

private:
    Lowering& lowering_;
    const Builtin& builtin_;
    const syntax::Node& node_;
    std::span<const Id> operands_;
};

/// The function, for each combination of the arguments' values.
template <ScalarFunction Function, Cost Price = Cost::Cheap>
ExpressionId scalar(CallSite& site) {
    return site.builder().call({site.name(), Function, Price}, site.arguments());
}

/// The same, for a test that takes values of any kind.
template <ScalarFunction Function>
ExpressionId predicate(CallSite& site) {
    return site.builder().call({.name = site.name(), .function = Function, .neverFails = true},
                               site.arguments());
}

template <ScalarFunction Function>
Value unlessNull(Context& context, Arguments arguments) {
    return std::ranges::any_of(arguments, &Value::isNull) ? Value() : Function(context, arguments);
}

/// The same, but null where any argument is null.
template <ScalarFunction Function, Cost Price = Cost::Cheap>
constexpr auto strict = scalar<unlessNull<Function>, Price>;

template <Generator Function>
ExpressionId generator(CallSite& site) {
    return site.builder().call({site.name(), nullptr, Cost::Cheap, Function}, site.arguments());
}

} // namespace simfil
