#pragma once

#include "eval/plan/condition.hpp"
#include "sql/index/open_index.hpp"

namespace simfil::sql {

/// The rows that a query has to test.
struct Proposal {
    enum class Kind : std::uint8_t { Keys, ScanForAnything, ScanForMany };

    Kind kind = Kind::Keys;
    /// Each once. Rows whose key is NULL come on top, and some of these may be gone.
    std::vector<RowKey> keys = {};
    std::size_t notedCount = 0;
    std::size_t foundCount = 0;
};

/// What every match of the query meets, in the coordinate systems that the index has seen.
Condition conditionFor(OpenIndex& open, Query& query);

/// The keys are all read at once, so that writes to the table cannot disturb whoever goes through
/// them. The condition must be the latest that `conditionFor` gave.
Proposal propose(OpenIndex& open, const Condition& condition);

std::string planInWords(OpenIndex& open, const Condition& condition);

} // namespace simfil::sql
