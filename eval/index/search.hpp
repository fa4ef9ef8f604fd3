#pragma once

#include "eval/index/lookup.hpp"
#include "eval/index/storage.hpp"

namespace simfil::index {

/// The rows of the lookup, rising, and perhaps some more. Nothing if there are about `most` or
/// more.
std::optional<std::vector<RowNumber>> findRows(const Lookup& lookup, Storage& storage,
                                               Budget& budget, const Manifest& manifest,
                                               std::uint64_t most);

} // namespace simfil::index
