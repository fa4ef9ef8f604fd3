#pragma once

#include "eval/inspect/finding.hpp"
#include "eval/vm/program.hpp"

namespace simfil {

/// What one probe has seen over all rows.
class Evidence {
public:
    virtual ~Evidence() = default;
    virtual void see(Context& context, Arguments values) = 0;
    [[nodiscard]] virtual std::optional<Finding> finding() const = 0;
};

std::unique_ptr<Evidence> makeMemberEvidence(std::string_view query, const Probe& probe);
std::unique_ptr<Evidence> makeOperandEvidence(std::string_view query, const Probe& probe);
std::unique_ptr<Evidence> makeCallEvidence(std::string_view query, const Probe& probe);
std::unique_ptr<Evidence> makeExtentEvidence(std::string_view query, const Probe& probe);

/// Watches a program with probes on its members and operators, and tells what looks mistaken.
class Diagnosis final : public Observer {
public:
    explicit Diagnosis(const Program& program);

    void observe(Context& context, std::size_t probe, Event event, Arguments values) override;
    [[nodiscard]] std::vector<Finding> findings() const;

private:
    std::vector<std::vector<std::unique_ptr<Evidence>>> evidence_;
};

} // namespace simfil
