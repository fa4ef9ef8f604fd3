// Writing an index. Nothing waits in memory between statements, so SQLite's transactions cover it
// all.

#pragma once

#include "sql/index/open_index.hpp"

namespace simfil::sql {

void createIndex(OpenIndex& open);
void rebuildIndex(OpenIndex& open);
/// Indexes the rows that the triggers have noted.
void refreshIndex(OpenIndex& open);
/// Throws unless the index holds exactly the terms of the table's rows.
void checkIndex(OpenIndex& open);

} // namespace simfil::sql
