#pragma once

#include "eval/files/record_work.hpp"
#include "eval/inspect/diagnosis.hpp"

namespace simfil {

/// Runs a query on document after document, and then tells what looks mistaken in it.
class QueryDiagnosis {
public:
    /// Throws syntax::SyntaxError as `compile` does.
    QueryDiagnosis(Session& session, std::string_view query);

    void add(Input& document, std::span<const HostValue> parameters);
    /// Those of the lint come first.
    [[nodiscard]] std::vector<Finding> findings() const;

private:
    void run(BoundQuery& query, Input& document, std::span<const HostValue> parameters);

    BoundQuery plain_;
    BoundQuery observed_;
    Diagnosis diagnosis_;
    std::optional<Finding> failure_;
};

} // namespace simfil
