// Which table and column an index is for, after any renames and migrations.
#pragma once

#include "sql/index/open_index.hpp"

namespace simfil::sql {

/// The table that an index was found to belong to.
struct Target {
    IndexedTable table;
    /// This tells whether all the index's triggers are on it.
    bool isWatched = false;
};

/// How a table is chosen when it has lost both its triggers and the name that the index knows.
enum class Guess : std::uint8_t {
    /// It must hold the documents that the index has for its keys.
    OnEvidence,
    /// Failing that, it may be the only one with a column of the name.
    AlsoByColumn,
};

/// The index may be damaged, or not yet created. Throws if there is no such table.
Target findTarget(OpenIndex& open, Guess guess);

} // namespace simfil::sql
