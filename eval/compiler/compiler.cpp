#include "eval/compiler/compiler.hpp"

#include "eval/compiler/code_generator.hpp"
#include "eval/compiler/lowering.hpp"
#include "eval/plan/search_area.hpp"
#include "parser/parser.hpp"

namespace simfil {
namespace {

/// `choose` gives the expression that the program is to yield, from the query's.
template <typename Choose>
std::unique_ptr<const Program> compileChosen(Session& session, std::string_view query,
                                             CompileOptions options, const Choose& choose) {
    const syntax::Tree tree = syntax::parse(query);
    auto program = std::make_unique<Program>(session, query);
    ExpressionBuilder builder(*program, options);
    const std::optional<ExpressionId> root =
        choose(builder, Lowering(builder, tree).lower(tree.root()));
    if (!root) return nullptr;
    generateCode(builder, *root);
    return program;
}

} // namespace

std::unique_ptr<const Program> compile(Session& session, std::string_view query,
                                       CompileOptions options) {
    return compileChosen(session, query, options,
                         [](ExpressionBuilder&, ExpressionId root) { return root; });
}

std::unique_ptr<const Program> compileSearchArea(Session& session, std::string_view query) {
    return compileChosen(session, query, {}, searchAreaOf);
}

} // namespace simfil
