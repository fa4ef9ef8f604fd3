#pragma once

#include "eval/expression/scope.hpp"
#include "parser/syntax_error.hpp"

namespace simfil {

/// One use of a built-in. A function's arguments are lowered when it asks, in the scope that it
/// chooses; an operator's are ready.
class CallSite {
public:
    using Id = ExpressionId;

    CallSite(Scope& scope, const Builtin& builtin, const syntax::Node& node,
             std::span<const Id> operands)
        : scope_(scope), builtin_(builtin), node_(node), operands_(operands) {}

    [[nodiscard]] ExpressionBuilder& builder() { return scope_.builder(); }
    [[nodiscard]] Scope& scope() { return scope_; }
    [[nodiscard]] std::string_view name() const { return builtin_.name; }
    /// Gives the function under the built-in's name, with what its table entry says of it.
    [[nodiscard]] Primitive primitive(ScalarFunction function, Cost cost = Cost::Cheap) const {
        return {.name = name(),
                .function = function,
                .cost = cost,
                .yieldsGeometries = builtin_.traits.yieldsGeometries,
                .meaning = builtin_.traits.meaning};
    }
    [[nodiscard]] std::size_t count() const { return node_.children.size(); }
    [[nodiscard]] const syntax::Node& node() const { return node_; }
    [[nodiscard]] const syntax::Node& syntaxOf(std::size_t index) const {
        return scope_.tree()[node_.children[index]];
    }

    [[nodiscard]] const Traits& traits() const { return builtin_.traits; }

    Id current() { return scope_.currentNode(); }
    Id argument(std::size_t index) {
        return operands_.empty() ? argumentOn(scope_.current(), index) : operands_[index];
    }
    Id argumentOr(std::size_t index, const Value& fallback) {
        return index < count() ? argument(index) : builder().constant(fallback);
    }
    Id argumentOn(Slot current, std::size_t index, std::span<const Scope::Binding> bindings = {}) {
        const Id id = scope_.lowerOn(current, node_.children[index], bindings);
        scope_.pointAt(node_);
        return id;
    }

    std::vector<Id> arguments() {
        std::vector<Id> all(count());
        for (std::size_t i = 0; i < all.size(); ++i) all[i] = argument(i);
        return all;
    }

    /// What `read` makes of the values. A diagnosis sees each result beside its source.
    template <typename Read>
    Id reading(Id values, const Read& read, Meaning meaning = Meaning::Opaque) {
        if (!scope_.wants(Probes::MembersAndOperators) || !builder()[values].dependsOnDocument())
            return read(values);
        return builder().withEach(values, [&](Id source) {
            return builder().observe(probe(Probe::Role::Reading, meaning), {read(source), source});
        });
    }
    /// Makes a probe for this call and its first two arguments.
    [[nodiscard]] Probe probe(Probe::Role role, Meaning meaning = Meaning::Opaque) const {
        return {role,
                std::string(name()),
                node_.token,
                count() > 0 ? syntaxOf(0).span : syntax::Span(),
                count() > 1 ? syntaxOf(1).span : syntax::Span(),
                0,
                false,
                meaning};
    }

    [[noreturn]] void refuse(std::size_t index, const std::string& message) const {
        throw syntax::SyntaxError(message, syntaxOf(index).span);
    }

private:
    Scope& scope_;
    const Builtin& builtin_;
    const syntax::Node& node_;
    std::span<const Id> operands_;
};

/// The function, for each combination of the arguments' values.
template <ScalarFunction Function, Cost Price = Cost::Cheap>
ExpressionId scalar(CallSite& site) {
    return site.builder().call(site.primitive(Function, Price), site.arguments());
}

template <ScalarFunction Function>
Value unlessNull(Context& context, Arguments arguments) {
    return std::ranges::any_of(arguments, &Value::isNull) ? Value() : Function(context, arguments);
}

/// Lowers as `scalar` does, but the result is null where any argument is.
template <ScalarFunction Function, Cost Price = Cost::Cheap>
constexpr auto strict = scalar<unlessNull<Function>, Price>;

template <Generator Function>
ExpressionId generator(CallSite& site) {
    return site.builder().call({site.name(), nullptr, Cost::Cheap, Function}, site.arguments());
}

} // namespace simfil
