#include "eval/inspect/finding.hpp"

#include "parser/syntax_error.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace simfil {

std::string withReplaced(std::string_view query, syntax::Span span, std::string_view text) {
    return fmt::format("{}{}{}", query.substr(0, span.begin), text, query.substr(span.end));
}

std::string findingsAsJson(std::string_view query, std::vector<Finding> findings) {
    std::ranges::stable_sort(findings, {},
                             [](const Finding& finding) { return finding.span.begin; });
    std::string json;
    for (const Finding& finding : findings) {
        json += fmt::format(R"({}{{"message":{},"column":{})", json.empty() ? "" : ",",
                            inQuotes(finding.message), syntax::columnOf(query, finding.span.begin));
        if (finding.fix) appendQuoted(json += R"(,"fix":)", *finding.fix);
        json += '}';
    }
    return '[' + json + ']';
}

} // namespace simfil
