// What SQLite's callbacks for our virtual tables share.

#pragma once

#include "sql/binding/table.hpp"

namespace simfil::sql {

inline constexpr std::size_t firstOption = 2 + maxParameters;
inline constexpr std::size_t mostOptions = 5;
inline constexpr std::size_t mostTableArguments = firstOption + mostOptions;

/// From this bit on, a plan's number tells which of the first four columns the statement reads.
inline constexpr unsigned firstColumnBit = 27;
inline constexpr unsigned toldColumns = 0xF;
/// This bit of it says that the statement names no argument of a created table.
inline constexpr unsigned withoutArguments = 1U << 26;

/// A plan's text spells a KeyRequest: the position of its order as a digit, and then that of each
/// bound's comparison in this list.
inline constexpr std::array<std::pair<int, std::string_view>, 5> keyComparisons{
    {{SQLITE_INDEX_CONSTRAINT_EQ, "="},
     {SQLITE_INDEX_CONSTRAINT_LT, "<"},
     {SQLITE_INDEX_CONSTRAINT_LE, "<="},
     {SQLITE_INDEX_CONSTRAINT_GT, ">"},
     {SQLITE_INDEX_CONSTRAINT_GE, ">="}}};

/// Our state behind the pointer that SQLite passes to a table's callbacks.
struct VirtualTable : sqlite3_vtab {
    std::shared_ptr<Connection> connection;
    /// A created table's copy has its own name and key.
    TableDefinition definition{};
    std::string name;
    std::unique_ptr<CreatedTable> created;
    std::optional<CreatedTable::Key> key;
    int visibleColumns = 0;
};

inline VirtualTable& tableOf(sqlite3_vtab* table) { return *static_cast<VirtualTable*>(table); }

/// SQLite's xBestIndex. The plan's number has a bit for each argument that was given; xFilter
/// receives them in order, and after them any key or bounds. See also `firstColumnBit`.
int choosePlan(sqlite3_vtab* table, sqlite3_index_info* plan) noexcept;

} // namespace simfil::sql
