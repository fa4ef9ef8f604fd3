#pragma once

#include "sql/host/sql_words.hpp"
#include "sql/host/values.hpp"

namespace simfil::sql {

/// SQL that the extension runs on its host's connection. Failures are thrown as HostError.
class Statement {
public:
    Statement(sqlite3* db, const std::string& sql,
              std::initializer_list<std::string_view> parameters = {});

    /// Tells whether the SQL compiles, which tells whether a function or table exists.
    static bool compiles(sqlite3* db, const char* sql);

    /// Gives nothing if the SQL names what is not there, or the authorizer forbids it. Other
    /// failures are thrown.
    static std::optional<Statement> ifItCompiles(sqlite3* db, const std::string& sql);

    /// Tells whether one of these objects holds it, on any connection.
    static bool isOurs(const sqlite3_stmt* statement) noexcept;

    /// `index` counts from 1.
    void bind(int index, double number);
    void bind(int index, std::int64_t number);
    void bind(int index, const sqlite3_value* value);
    /// The bytes must last until the next reset.
    void bindBlob(int index, std::string_view bytes);
    void bindText(int index, std::string_view text);
    /// Makes every parameter NULL.
    void unbind() { sqlite3_clear_bindings(statement_.get()); }
    bool step();
    void reset();
    /// Runs it to its end, and resets it.
    void run();
    /// How often a change of the schema has made SQLite compile it anew.
    [[nodiscard]] int recompilations() const {
        return sqlite3_stmt_status(statement_.get(), SQLITE_STMTSTATUS_REPREPARE, 0);
    }

    [[nodiscard]] std::vector<std::string> columnNames() const;
    [[nodiscard]] sqlite3_value* value(int column) const {
        return sqlite3_column_value(statement_.get(), column);
    }
    [[nodiscard]] std::string text(int column) const { return std::string(bytesOf(value(column))); }
    [[nodiscard]] std::int64_t integer(int column) const {
        return sqlite3_column_int64(statement_.get(), column);
    }

private:
    struct Finalize {
        void operator()(sqlite3_stmt* statement) const;
    };

    explicit Statement(sqlite3* db) : db_(db) {}
    int prepare(const std::string& sql);
    void check(int code) const;

    sqlite3* db_;
    std::unique_ptr<sqlite3_stmt, Finalize> statement_;
};

/// One use of a statement that is kept. A statement that is not reset would hold its lock.
class StatementUse {
public:
    explicit StatementUse(Statement& statement) : statement_(statement) {}
    StatementUse(const StatementUse&) = delete;
    StatementUse& operator=(const StatementUse&) = delete;
    ~StatementUse() { statement_.reset(); }

    Statement* operator->() const { return &statement_; }

private:
    Statement& statement_;
};

/// The latest statement, which is compiled again only when its text changes.
class KeptStatement {
public:
    /// It is reset.
    Statement& prepare(sqlite3* db, const std::string& sql);

    explicit operator bool() const { return statement_ != nullptr; }
    Statement& operator*() const { return *statement_; }
    Statement* operator->() const { return statement_.get(); }

private:
    std::string sql_;
    std::unique_ptr<Statement> statement_;
};

inline void execute(sqlite3* db, const std::string& sql) { Statement(db, sql).run(); }

/// Gives the number that a PRAGMA of that schema gives; nothing if the host's authorizer forbids
/// it.
std::optional<std::int64_t> pragmaNumber(sqlite3* db, const std::string& schema,
                                         std::string_view name);

/// Tells whether a statement that writes is under way on the connection.
bool isWriting(sqlite3* db);

std::string quoteIdentifier(std::string_view name);
std::string quoteString(std::string_view text);

/// A table or view in one schema.
struct TableName {
    std::string schema;
    std::string table;

    [[nodiscard]] std::string quoted() const {
        return quoteIdentifier(schema) + "." + quoteIdentifier(table);
    }
    [[nodiscard]] bool exists(sqlite3* db) const;
};

/// Lists `temp` first, then `main`, then attached files, as SQLite searches them.
std::vector<std::string> schemaNames(sqlite3* db);

/// All that a name typed by a user could mean, most likely first: that table in each schema,
/// then `schema.table`, with or without double quotes around the parts.
std::vector<TableName> readingsOf(sqlite3* db, std::string_view name);

} // namespace simfil::sql
