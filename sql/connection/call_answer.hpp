#pragma once

#include "sql/connection/query.hpp"

namespace simfil::sql {

/// What a call makes of its query's values: simfil_match, simfil_value or simfil_array.
enum class CallAnswer : std::uint8_t { Match, FirstValue, Array };

/// A table that may know the answer of a call on the document that it gave last.
class AnswerSource {
public:
    virtual ~AnswerSource() = default;

    /// Gives false if the call has to compute it. The query has its parameters bound.
    virtual bool give(CallAnswer answer, Query& query, std::string_view document,
                      const Result& result) = 0;
};

/// The answer of a machine that has been started: JSON if that is not empty, and else the scalar.
struct ComputedAnswer {
    ComputedAnswer(CallAnswer answer, Machine& machine);

    Value scalar;
    std::string json;

    void giveTo(const Result& result) const {
        json.empty() ? result.scalar(scalar) : result.json(json);
    }
};

} // namespace simfil::sql
