#pragma once

#include "eval/base/budget.hpp"
#include "eval/index/terms.hpp"
#include "eval/plan/condition.hpp"

namespace simfil::index {

/// A set of rows: those with a term in one of the ranges, and those in all lookups of one of the
/// groups.
struct Lookup {
    std::vector<TermRange> ranges = {};
    std::vector<std::vector<Lookup>> groups = {};

    void add(Lookup other);
};

/// Holds every row that meets the condition or is no document; nothing if that takes all rows.
std::optional<Lookup> lookupFor(const Condition& condition, const Paths& paths, Budget& budget);

} // namespace simfil::index
