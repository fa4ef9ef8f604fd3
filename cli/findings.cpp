#include "cli/findings.hpp"

#include "eval/inspect/lint.hpp"
#include "eval/inspect/query_diagnosis.hpp"
#include "eval/inspect/traps.hpp"
#include "parser/syntax_error.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace simfil::cli {
namespace {

std::vector<std::string> messagesOf(std::string_view query, std::vector<Finding> findings) {
    std::ranges::stable_sort(findings, {}, [](const Finding& it) { return it.span.begin; });
    std::vector<std::string> messages;
    messages.reserve(findings.size());
    for (const auto& [message, span, fix] : findings) {
        messages.push_back(fmt::format("{} (column {}){}{}", message,
                                       syntax::columnOf(query, span.begin), fix ? "\n  try: " : "",
                                       fix.value_or("")));
    }
    return messages;
}

void checkQuery(Request& request, const std::string& query) {
    try {
        const auto compiled = std::make_unique<BoundQuery>(request.session, request.queryOf(query));
        const Program& program = compiled->program();
        if (const std::size_t given = request.options.arguments.size();
            given < program.parameterCount) {
            throw syntax::SyntaxError(
                fmt::format("the query uses ${}, but --arg and --argjson bind only {}",
                            program.parameterCount, given),
                program.highestParameter);
        }
    } catch (const syntax::SyntaxError& error) {
        fail<Fault::Usage>("{}", syntax::pointAt(query, error.span(), error.what()));
    }
    for (const std::string& message : messagesOf(query, lintFindings(query)))
        request.console.say("warning: " + message);
}

/// As a query, `["a", "b"]` is a subscript, and would put null in the place of the old value.
void refuseJsonArray(Input& json, const Options::Edit& edit) {
    if (json.check(edit.expression) || !json.isStrictText()) return;
    const WrittenQuery query(edit.expression);
    const bool isLonePosition =
        edit.kind == Options::Edit::Kind::Replace &&
        edit.expression.find_first_not_of("-0123456789", 1) == edit.expression.size() - 1;
    if (isLonePosition || std::ranges::none_of(query.nodes(), [](const syntax::Node& node) {
            return node.kind == syntax::NodeKind::Subscript;
        }))
        return;
    fail<Fault::Usage>(
        "the new value {} is a query, in which [..] is a subscript; for an array, write array(1, "
        "2), or bind JSON to $1 with --argjson; for a subscript, write _[..]",
        excerpt(edit.expression));
}

} // namespace

void checkQueries(Request& request) {
    const auto argument = std::make_unique<Input>(request.session, false);
    for (const auto& [text, isJson] : request.options.arguments) {
        if (isJson && argument->check(text))
            fail<Fault::Usage>("--argjson needs JSON, but got '{}'; --arg takes text",
                               excerpt(text));
    }
    if (request.options.query) checkQuery(request, *request.options.query);
    for (const Options::Edit& edit : request.options.edits) {
        checkQuery(request, edit.query);
        if (edit.kind == Options::Edit::Kind::Remove) continue;
        checkQuery(request, edit.expression);
        refuseJsonArray(*argument, edit);
    }
}

void sayDiagnosis(Request& request, const Sample& sample) {
    const Options& options = request.options;
    const QueryText query =
        request.queryOf(options.query ? *options.query : options.edits[0].query);
    const auto diagnosis = std::make_unique<QueryDiagnosis>(request.session, query.text);
    const auto document = std::make_unique<Input>(request.session, true);
    const auto diagnose = [&](std::string_view text) {
        if (!document->check(text)) diagnosis->add(*document, query.parameters);
    };
    if (options.slurps) {
        diagnose(fmt::format("[{}]", fmt::join(sample.records, ",")));
    } else {
        std::ranges::for_each(sample.records, diagnose);
    }
    const std::vector<std::string> said = messagesOf(query.text, lintFindings(query.text));
    const std::string place =
        sample.isCut ? fmt::format("in the first {} records, ", sample.records.size()) : "";
    for (const std::string& message : messagesOf(query.text, diagnosis->findings())) {
        if (std::ranges::find(said, message) == said.end())
            request.console.say(fmt::format("nothing matched: {}{}", place, message));
    }
}

} // namespace simfil::cli
