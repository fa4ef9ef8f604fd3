#pragma once

#include "eval/base/budget.hpp"
#include "eval/index/storage.hpp"

namespace simfil::index {

/// The first of the newest segments that are due to be merged, if some are. Each row is rewritten
/// a logarithmic number of times, and retired rows never outnumber the others for long.
std::optional<std::size_t> firstToMerge(const Manifest& manifest);

/// Replaces the segments from that one on by one, without the rows of `retired`, which must rise.
void mergeSegments(Storage& storage, Budget& budget, Manifest& manifest, std::size_t first,
                   const std::vector<RowNumber>& retired);

} // namespace simfil::index
