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

/// It holds every row that meets the condition or is no document; there is none if that takes all
/// rows. Its ranges are exact only if the condition is.
std::optional<Lookup> lookupFor(const Condition& condition, const Paths& paths, Budget& budget,
                                bool hasRowsOfFormat1);

} // namespace simfil::index
