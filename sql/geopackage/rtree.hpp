// Searches an R-tree of SQLite's by reading its nodes, whose format is part of the file's. That
// takes a third of the time of asking its virtual table, which runs a statement's step for each id.
#pragma once

#include "eval/geometry/geometry.hpp"
#include "sql/host/statement.hpp"

namespace simfil::sql {

/// Gives the SQL that selects a node by its number. It is empty unless the table is an R-tree of
/// floats with the least and greatest x and then y, as GeoPackage and SpatiaLite prescribe.
std::string selectRtreeNode(sqlite3* db, const TableName& rtree);

/// Appends the ids whose box meets this one, in no order. `nodes` is made from `selectRtreeNode`.
void searchRtree(Statement& nodes, const Envelope& box, std::vector<std::int64_t>& ids);

} // namespace simfil::sql
