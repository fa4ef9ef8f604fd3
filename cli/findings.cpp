#include "cli/findings.hpp"

#include "eval/inspect/lint.hpp"
#include "eval/inspect/query_diagnosis.hpp"
#include "parser/syntax_error.hpp"

#include <fmt/format.h>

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
        if (edit.kind != Options::Edit::Kind::Remove) checkQuery(request, edit.expression);
    }
}

void sayDiagnosis(Request& request, const Sample& sample) {
    const Options& options = request.options;
    // The last line of a cut sample may be cut too.
    if (sample.unreadable > (sample.isCut ? 1 : 0)) {
        request.console.say(fmt::format(
            "nothing matched: {} of {} lines are no JSON{}", sample.unreadable,
            sample.unreadable + sample.records.size(),
            options.format.empty() ? "; if the JSON follows a prefix, add --format log" : ""));
    }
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
