#pragma once

#include "eval/compiler/compiler.hpp"
#include "eval/expression/expression.hpp"
#include "eval/plan/condition.hpp"
#include "eval/vm/machine.hpp"

namespace simfil {

/// Derives from a query and its parameters a condition that every match meets.
class Planner {
public:
    /// Throws syntax::SyntaxError as `compile` does. A match is a document on which the expression
    /// that `lower` makes has a true value.
    Planner(Session& session, std::string_view query, CompileOptions options = {},
            const Lower& lower = lowerQuery);

    /// Plans with the parameters that are bound in that machine. Its boxes hold for documents whose
    /// geometry is in one of the systems; by default, in none.
    Condition plan(const Machine& bound, std::span<const System> systems = {});

    /// Gives the query as a pattern, if it is nothing but names, `*` and `**`.
    std::optional<PathPattern> asPath();

    void shrink() { machine_.shrink(); }

private:
    std::vector<Expression> expressions_;
    ExpressionId root_ = 0;
    /// The largest expressions that need no document. The program yields an array of their values.
    std::vector<ExpressionId> fixed_;
    std::unique_ptr<const Program> program_;
    Machine machine_;
};

} // namespace simfil
