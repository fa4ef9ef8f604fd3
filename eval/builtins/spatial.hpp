#pragma once

#include "eval/expression/call_site.hpp"
#include "eval/projection/transform.hpp"

namespace simfil {

/// Gives the values as geometries, or nulls.
ExpressionId asShape(ExpressionBuilder& builder, ExpressionId values);

/// Gives null for an empty geometry.
Value keepGeometry(Context& context, const Geometry& geometry);

/// The first argument is read as by `shape`. The result is null where any argument is.
template <ScalarFunction Function>
ExpressionId onShape(CallSite& site) {
    std::vector<ExpressionId> arguments = site.arguments();
    arguments[0] = asShape(site.builder(), arguments[0]);
    return site.builder().call(site.primitive(unlessNull<Function>, Cost::Costly),
                               std::move(arguments));
}

using PairFunction = Value (*)(Context&, Arguments, FixedOperand);

template <PairFunction Function, FixedOperand Fixed>
Value withFixed(Context& context, Arguments pair) {
    return Function(context, pair, Fixed);
}

/// Both operands are read as by `shape`. Which is fixed follows from the query alone, so that no
/// optimisation changes which is transformed.
template <PairFunction Function>
ExpressionId callOnShapes(ExpressionBuilder& builder, Primitive primitive, ExpressionId left,
                          ExpressionId right) {
    using enum FixedOperand;
    const bool varies = builder[left].dependsOnDocument();
    primitive.function = varies == builder[right].dependsOnDocument() ? withFixed<Function, Unknown>
                         : varies                                     ? withFixed<Function, Second>
                                                                      : withFixed<Function, First>;
    return builder.call(primitive, {asShape(builder, left), asShape(builder, right)});
}

template <PairFunction Function>
ExpressionId onTwoShapes(CallSite& site) {
    const std::vector<ExpressionId> pair = site.arguments();
    return callOnShapes<Function>(site.builder(), site.primitive(nullptr, Cost::Costly), pair[0],
                                  pair[1]);
}

} // namespace simfil
