#pragma once

#include "eval/expression/expression_builder.hpp"

#include <functional>

namespace simfil {

/// Throws syntax::SyntaxError for anything wrong with the query's text.
std::unique_ptr<const Program> compile(Session& session, std::string_view query,
                                       CompileOptions options = {});

using Derive = std::function<ExpressionId(ExpressionBuilder&, ExpressionId query)>;

/// A program for the expression that `derive` makes of the query's.
std::unique_ptr<const Program> compileDerived(Session& session, std::string_view query,
                                              CompileOptions options, const Derive& derive);

} // namespace simfil
