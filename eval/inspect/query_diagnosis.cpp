#include "eval/inspect/query_diagnosis.hpp"

#include "eval/inspect/lint.hpp"

namespace simfil {

QueryDiagnosis::QueryDiagnosis(Session& session, std::string_view query)
    : plain_(session, {std::string(query), {}}),
      observed_(session, {std::string(query), {}}, {.probes = Probes::MembersAndOperators}),
      diagnosis_(observed_.program()) {
    observed_.context().observer = &diagnosis_;
}

void QueryDiagnosis::add(Input& document, std::span<const HostValue> parameters) {
    run(plain_, document, parameters);
    run(observed_, document, parameters);
}

/// Takes every value, so that the probes see all that the query reads.
void QueryDiagnosis::run(BoundQuery& query, Input& document,
                         std::span<const HostValue> parameters) {
    for (std::size_t i = 0; i < parameters.size(); ++i) query.machine().bind(i, parameters[i]);
    query.machine().start(document);
    try {
        for (Value value; query.machine().next(value);) {
        }
    } catch (const Error& error) {
        if (error.fault() != Fault::Evaluation) throw;
        if (&query == &plain_ && !failure_) {
            failure_ = Finding{fmt::format("the query fails on some rows: {}", error.what()),
                               error.span().value_or(syntax::Span{}),
                               {}};
        }
    }
}

std::vector<Finding> QueryDiagnosis::findings() const {
    std::vector<Finding> findings = diagnosis_.findings();
    if (failure_) findings.push_back(*failure_);
    const std::vector<Finding> traps = lintFindings(plain_.program().source);
    // Within a trap, the rest are only its symptoms.
    std::erase_if(findings, [&](const Finding& finding) {
        return std::ranges::any_of(traps, [&](const Finding& trap) {
            return trap.span.begin <= finding.span.begin && finding.span.end <= trap.span.end;
        });
    });
    findings.insert(findings.begin(), traps.begin(), traps.end());
    return findings;
}

} // namespace simfil
