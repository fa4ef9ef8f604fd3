// The rows that the index is behind on: those that the triggers have noted, and those that have
// left the table without a trigger's notice.
#pragma once

#include "sql/index/open_index.hpp"

namespace simfil::sql {

/// The rows that have changed since they were indexed. Every query has to test them.
struct NotedRows {
    /// Some of them may be gone.
    std::vector<RowKey> keys;
    /// The index has those that are not new under these numbers, which rise.
    std::vector<index::RowNumber> numbers;
    /// So many of the keys are no mere mark.
    std::size_t count = 0;
};

/// It gives nothing if there are more than `most`.
std::optional<NotedRows> readNotedRows(OpenIndex& open, std::uint64_t most);

/// A BEFORE trigger notes -1 for a rowid that SQLite has yet to choose. If it has, this SQL gives
/// the rows whose AFTER trigger has not run.
std::optional<std::string> selectUnnotedKeys(OpenIndex& open);

/// Whether the manifest proves that no row has left the table unnoticed.
bool isProvenToHaveLostNone(OpenIndex& open, bool hasNotedRows);

/// Tells whether no row has left so, by counting the table's.
bool hasLostNoRows(OpenIndex& open);

/// Gives the value of `Manifest::provenSchema` for the present schema, or zero if that is not
/// known.
std::uint64_t schemaMark(OpenIndex& open);

} // namespace simfil::sql
