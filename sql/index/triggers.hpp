// The triggers on an indexed table. They note the keys of changed rows in plain SQL, and follow
// the table and its column through ALTER TABLE, so they also tell what the index belongs to.

#pragma once

#include "sql/index/indexed_table.hpp"

namespace simfil::sql {

/// The table and column that an index's triggers are on.
struct TriggerTarget {
    std::string table;
    std::string column;
};

void createTriggers(sqlite3* db, const TableName& index, const IndexedTable& table, bool isManual);
void dropTriggers(sqlite3* db, const TableName& index);
/// Gives nothing unless all the triggers are there.
std::optional<TriggerTarget> findTriggers(sqlite3* db, const TableName& index);

} // namespace simfil::sql
