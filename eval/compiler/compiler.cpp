#include "eval/compiler/compiler.hpp"

#include "eval/compiler/code_generator.hpp"
#include "eval/compiler/lowering.hpp"
#include "parser/parser.hpp"

namespace simfil {
std::unique_ptr<const Program> compileDerived(Session& session, std::string_view query,
                                              CompileOptions options, const Derive& derive) {
    const syntax::Tree tree = syntax::parse(query);
    auto program = std::make_unique<Program>(session, query);
    ExpressionBuilder builder(*program, options);
    generateCode(builder, derive(builder, Lowering(builder, tree).lower(tree.root())));
    return program;
}

std::unique_ptr<const Program> compile(Session& session, std::string_view query,
                                       CompileOptions options) {
    return compileDerived(session, query, options,
                          [](ExpressionBuilder&, ExpressionId root) { return root; });
}

} // namespace simfil
