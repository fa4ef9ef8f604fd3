// The table-valued functions that the registration table refers to, a file each.

#pragma once

#include "sql/binding/table.hpp"

namespace simfil::sql {

std::unique_ptr<Rows> openComplete(Connection& connection);
std::unique_ptr<Rows> openDescribe(Connection& connection);
std::unique_ptr<Rows> openEach(Connection& connection);
std::unique_ptr<Rows> openExplain(Connection& connection);
std::unique_ptr<Rows> openFeatures(Connection& connection);
std::unique_ptr<Rows> openFunctions(Connection& connection);
std::unique_ptr<Rows> openNearest(Connection& connection);
std::unique_ptr<Rows> openSlurp(Connection& connection);
std::unique_ptr<Rows> openRead(Connection& connection);
std::unique_ptr<Rows> openTrace(Connection& connection);

std::unique_ptr<CreatedTable> connectIndex(Connection& connection, const TableName& name,
                                           std::span<const char* const> arguments);
std::unique_ptr<CreatedTable> connectUnpackingTable(Connection& connection, const TableName& name,
                                                    std::span<const char* const> arguments);
int isIndexShadow(const char* suffix);

} // namespace simfil::sql
