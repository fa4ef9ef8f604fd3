// Writing an index. Nothing waits in memory between statements, so SQLite's transactions cover it
// all.

#pragma once

#include "sql/index/open_index.hpp"

namespace simfil::sql {

void createIndex(OpenIndex& open);
/// If the time limit stops it, the index is whole, with all rows noted.
void rebuildIndex(OpenIndex& open);

/// Indexes the rows that the triggers have noted. Where a trigger asks for it, it does a bounded
/// part of that, and puts off what it cannot do rather than fail. The trigger of a DELETE
/// gives the key, which a full database may have no room to note; else that is null.
void refreshIndex(OpenIndex& open, sqlite3_value* deleted);
/// Refreshes it, and merges all its segments into one.
void optimizeIndex(OpenIndex& open);

/// Throws unless the index holds exactly the terms of the table's rows.
void checkIndex(OpenIndex& open);

} // namespace simfil::sql
