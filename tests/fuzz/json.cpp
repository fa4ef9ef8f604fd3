#include "eval/rules/rule.hpp"
#include "fuzz/harness.hpp"

using namespace simfil;

void fuzzOne(std::string_view bytes) {
    static const auto program = compile(fuzzSession(), "arr(**.a, **.@path, _ == _, try(geo()))");
    checkDocument(bytes, Input::Storage::Text, *program);

    // The fast reader accepts nothing that the tolerant one refuses.
    Input input(fuzzSession(), false);
    std::string rewritten;
    const bool isReadable = !input.check(bytes);
    require(isReadable == !rewriteAsStrictJson(fuzzSession(), bytes, rewritten));
    try {
        Workspace workspace(fuzzSession());
        if (isReadable)
            queryForRule(workspace.context, input.root(workspace.context), RuleDialect::Plain);
    } catch (const Error& error) {
        require(error.fault() == Fault::Usage || error.fault() == Fault::Limit);
    }
}
