#include "eval/compiler/compiler.hpp"

#include "eval/builtins/comparison.hpp"
#include "eval/compiler/code_generator.hpp"
#include "eval/compiler/lowering.hpp"
#include "eval/compiler/node_choice.hpp"
#include "parser/parser.hpp"

namespace simfil {
namespace {

bool nextSubject(Context& context, Arguments, std::uint64_t&, Value& out) {
    out = context.subject;
    return true;
}

} // namespace

ExpressionId lowerQuery(ExpressionBuilder& builder, const syntax::Tree& tree) {
    Lowering lowering(builder, tree);
    switch (builder.options().purpose) {
    case Purpose::Values: break;
    case Purpose::Presence:
        return builder.call(
            {.name = "!=", .function = differsOperator, .meaning = Meaning::Unequal},
            {lowering.lower(tree.root()), builder.constant({})});
    case Purpose::Nodes:
    case Purpose::Places: return asChoiceOfNodes(builder, lowering.lower(tree.root()));
    case Purpose::ValueOnSubject: {
        // This loop is endless, and has one turn for each subject.
        const ExpressionId subjects =
            builder.call({.name = "subject", .generator = nextSubject, .alwaysYields = true}, {});
        const Slot subject = builder.newSlots();
        const ExpressionId values = lowering.lowerOn(subject, tree.root(), {});
        return builder.make(
            Form::Bind, {subjects, builder.first(builder.make(Form::Present, {values}))}, subject);
    }
    }
    return lowering.lower(tree.root());
}

std::unique_ptr<const Program> compileWith(Session& session, std::string_view query,
                                           CompileOptions options, const Lower& lower) {
    const syntax::Tree tree = syntax::parse(query);
    auto program = std::make_unique<Program>(session, query);
    ExpressionBuilder builder(*program, options);
    generateCode(builder, lower(builder, tree));
    return program;
}

std::unique_ptr<const Program> compile(Session& session, std::string_view query,
                                       CompileOptions options) {
    return compileWith(session, query, options, lowerQuery);
}

} // namespace simfil
