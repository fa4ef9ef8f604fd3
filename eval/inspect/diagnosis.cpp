#include "eval/inspect/diagnosis.hpp"

namespace simfil {
namespace {

/// Each may hold a copy of the query.
constexpr std::size_t mostFindings = 50;

} // namespace

Diagnosis::Diagnosis(const Program& program) {
    for (const Probe& probe : program.probes) {
        auto& kinds = evidence_.emplace_back();
        if (probe.role == Probe::Role::Member) {
            kinds.push_back(makeMemberEvidence(program.source, probe));
            continue;
        }
        if (probe.role != Probe::Role::Operator) {
            kinds.push_back(makeCallEvidence(program.source, probe));
            continue;
        }
        if (isSpatialTest(probe.meaning) || probe.meaning == Meaning::Contains) {
            kinds.push_back(makeExtentEvidence(program.source, probe));
        }
        if (!isSpatialTest(probe.meaning)) {
            kinds.push_back(makeOperandEvidence(program.source, probe));
        }
    }
}

void Diagnosis::observe(Context& context, std::size_t probe, Event, Arguments values) {
    for (const auto& evidence : evidence_[probe]) evidence->see(context, values);
}

std::vector<Finding> Diagnosis::findings() const {
    std::vector<Finding> findings;
    for (const auto& kinds : evidence_) {
        for (const auto& evidence : kinds) {
            if (findings.size() == mostFindings) return findings;
            if (auto finding = evidence->finding()) findings.push_back(std::move(*finding));
        }
    }
    return findings;
}

} // namespace simfil
