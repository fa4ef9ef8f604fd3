#pragma once

#include "sql/host/statement.hpp"

namespace simfil::sql {

/// The user's table, whose rows an index knows by their primary key.
struct IndexedTable {
    TableName name;
    std::string column;
    std::string key;
    std::string keyAffinity;
    /// The primary key's index and the key's column each have a collation, which may differ.
    std::string keyCollation = "BINARY";
    std::string keyColumnCollation = "BINARY";
    bool isKeyRowid = false;
    bool isKeyNullable = false;
    bool isUtf8 = true;

    /// Throws unless it is an ordinary table with that column and a key of one column.
    static IndexedTable describe(sqlite3* db, const TableName& name, std::string_view column);

    // SQL in which the table is called t.

    /// `SELECT key, doc FROM table t`
    [[nodiscard]] std::string selectAll() const;
    [[nodiscard]] std::string keyColumn() const { return "t." + quoteIdentifier(key); }
    [[nodiscard]] std::string documentColumn() const { return "t." + quoteIdentifier(column); }
    /// Compares to the byte, since a key that a collation finds equal can have taken its place.
    [[nodiscard]] std::string keyIs(std::string_view expression) const;
};

/// It runs no SQL.
bool hasColumn(sqlite3* db, const TableName& table, std::string_view column);

} // namespace simfil::sql
