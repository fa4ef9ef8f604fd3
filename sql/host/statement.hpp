#pragma once

#include "sql/host/values.hpp"

namespace simfil::sql {

/// SQL that the extension runs on its host's connection. Failures are thrown as HostError.
class Statement {
public:
    Statement(sqlite3* db, const std::string& sql,
              std::initializer_list<std::string_view> parameters = {});

    /// Whether the SQL compiles, which tells whether a function or table exists.
    static bool compiles(sqlite3* db, const char* sql);

    /// `index` counts from 1.
    void bind(int index, double number);
    void bind(int index, std::int64_t number);
    bool step();
    void reset();

    [[nodiscard]] sqlite3_value* value(int column) const {
        return sqlite3_column_value(statement_.get(), column);
    }
    [[nodiscard]] std::string text(int column) const { return std::string(bytesOf(value(column))); }
    [[nodiscard]] std::int64_t integer(int column) const {
        return sqlite3_column_int64(statement_.get(), column);
    }

private:
    struct Finalize {
        void operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }
    };

    void check(int code) const;

    sqlite3* db_;
    std::unique_ptr<sqlite3_stmt, Finalize> statement_;
};

std::string quoteIdentifier(std::string_view name);

/// A table or view in one schema.
struct TableName {
    std::string schema;
    std::string table;

    [[nodiscard]] std::string quoted() const {
        return quoteIdentifier(schema) + "." + quoteIdentifier(table);
    }
    [[nodiscard]] bool exists(sqlite3* db) const;
};

/// Temporary tables first, then main, then attached files, as SQLite searches them.
std::vector<std::string> schemaNames(sqlite3* db);

/// All that a name typed by a user could mean, most likely first: that table in each schema,
/// then `schema.table`, with or without double quotes around the parts.
std::vector<TableName> readingsOf(sqlite3* db, std::string_view name);

} // namespace simfil::sql
