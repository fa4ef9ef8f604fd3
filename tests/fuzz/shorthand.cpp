#include "eval/operations/containers.hpp"
#include "eval/rules/rule.hpp"
#include "fuzz/harness.hpp"

using namespace simfil;

/// As a rule and as a key. What we write must always compile, unless it is nested too deeply.
void fuzzOne(std::string_view bytes) {
    if (findInvalidUtf8(bytes) != std::string_view::npos) return;
    Workspace workspace(fuzzSession());
    Input document(fuzzSession(), true);
    document.load(R"({"a":[{"b":1}],"n":"21","t":"2014-01-01"})", Input::Storage::Text,
                  Input::Lifetime::Copied);
    const Value text = Value::ofString(bytes);
    for (const Value& rule :
         {text, makeObject(workspace.context, std::array{text, Value::ofInt(2)})}) {
        try {
            const std::string query = queryForRule(workspace.context, rule, RuleDialect::Chequer);
            evaluate(fuzzSession(), *compile(fuzzSession(), query), document);
        } catch (const Error& error) {
            const std::string_view message = error.what();
            require(findInvalidUtf8(message) == std::string_view::npos);
            require(!message.starts_with("in a rule: ") ||
                    message.starts_with("in a rule: query nesting"));
        }
    }
}
