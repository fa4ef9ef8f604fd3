#pragma once

#include "eval/expression/expression_builder.hpp"

#include <functional>

namespace simfil {

/// Throws syntax::SyntaxError for anything wrong with the query's text.
std::unique_ptr<const Program> compile(Session& session, std::string_view query,
                                       CompileOptions options = {});

/// Makes the expression that a program is to compute of a query's tree.
using Lower = std::function<ExpressionId(ExpressionBuilder&, const syntax::Tree&)>;

/// Gives the expression for the query itself, as the builder's purpose reads it.
ExpressionId lowerQuery(ExpressionBuilder& builder, const syntax::Tree& tree);

std::unique_ptr<const Program> compileWith(Session& session, std::string_view query,
                                           CompileOptions options, const Lower& lower);

} // namespace simfil
