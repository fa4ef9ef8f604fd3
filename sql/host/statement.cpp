#include "sql/host/statement.hpp"

#include "sql/host/errors.hpp"
#include <mutex>
#include <set>

namespace simfil::sql {

std::optional<std::int64_t> pragmaNumber(sqlite3* db, const std::string& schema,
                                         std::string_view name) {
    auto pragma =
        Statement::ifItCompiles(db, fmt::format("PRAGMA {}.{}", quoteIdentifier(schema), name));
    return pragma && pragma->step() ? std::optional(pragma->integer(0)) : std::nullopt;
}

bool isWriting(sqlite3* db) {
    for (sqlite3_stmt* statement = sqlite3_next_stmt(db, nullptr); statement != nullptr;
         statement = sqlite3_next_stmt(db, statement)) {
        if (sqlite3_stmt_busy(statement) != 0 && sqlite3_stmt_readonly(statement) == 0) return true;
    }
    return false;
}

namespace {

/// The statements that Statement objects hold, on all connections of the process.
struct OwnStatements {
    std::mutex mutex;
    std::set<const sqlite3_stmt*> all;
};

/// It is never destroyed, since a host may close a connection while the process ends.
OwnStatements& ownStatements() {
    static auto& statements = *new OwnStatements;
    return statements;
}

} // namespace

int Statement::prepare(const std::string& sql) {
    OwnStatements& own = ownStatements();
    sqlite3_stmt* prepared = nullptr;
    const int code = sqlite3_prepare_v2(db_, sql.c_str(), -1, &prepared, nullptr);
    statement_.reset(prepared);
    const std::scoped_lock lock(own.mutex);
    if (prepared != nullptr) own.all.insert(prepared);
    return code;
}

void Statement::Finalize::operator()(sqlite3_stmt* statement) const {
    {
        const std::scoped_lock lock(ownStatements().mutex);
        ownStatements().all.erase(statement);
    }
    sqlite3_finalize(statement);
}

bool Statement::isOurs(const sqlite3_stmt* statement) noexcept {
    const std::scoped_lock lock(ownStatements().mutex);
    return ownStatements().all.contains(statement);
}

Statement::Statement(sqlite3* db, const std::string& sql,
                     std::initializer_list<std::string_view> parameters)
    : db_(db) {
    check(prepare(sql));
    int index = 0;
    for (const std::string_view text : parameters) bindText(++index, text);
}

bool Statement::compiles(sqlite3* db, const char* sql) {
    try {
        const Statement statement(db, sql);
        return true;
    } catch (const HostError& error) {
        if (error.code() == SQLITE_NOMEM || error.code() == SQLITE_INTERRUPT) throw;
        return false;
    }
}

std::optional<Statement> Statement::ifItCompiles(sqlite3* db, const std::string& sql) {
    Statement made(db);
    const int code = made.prepare(sql);
    if (code == SQLITE_ERROR || code == SQLITE_AUTH) return std::nullopt;
    made.check(code);
    return made;
}

Statement& KeptStatement::prepare(sqlite3* db, const std::string& sql) {
    if (!statement_ || sql != sql_) {
        statement_.reset();
        sql_ = sql;
        statement_ = std::make_unique<Statement>(db, sql);
    }
    statement_->reset();
    return *statement_;
}

void Statement::check(int code) const {
    if (code != SQLITE_OK) throw HostError(code & 0xFF, sqlite3_errmsg(db_));
}

void Statement::bind(int index, double number) {
    check(sqlite3_bind_double(statement_.get(), index, number));
}

void Statement::bind(int index, std::int64_t number) {
    check(sqlite3_bind_int64(statement_.get(), index, number));
}

void Statement::bind(int index, const sqlite3_value* value) {
    check(sqlite3_bind_value(statement_.get(), index, value));
}

void Statement::bindText(int index, std::string_view text) {
    check(sqlite3_bind_text64(statement_.get(), index, text.empty() ? "" : text.data(), text.size(),
                              SQLITE_TRANSIENT, SQLITE_UTF8));
}

void Statement::bindBlob(int index, std::string_view bytes) {
    check(sqlite3_bind_blob64(statement_.get(), index, bytes.empty() ? "" : bytes.data(),
                              bytes.size(), SQLITE_STATIC));
}

std::vector<std::string> Statement::columnNames() const {
    std::vector<std::string> names;
    for (int column = 0; column < sqlite3_column_count(statement_.get()); ++column) {
        const char* name = sqlite3_column_name(statement_.get(), column);
        if (name == nullptr) throw std::bad_alloc();
        names.emplace_back(name);
    }
    return names;
}

void Statement::run() {
    const StatementUse use(*this);
    while (step()) {
    }
}

bool Statement::step() {
    const int code = sqlite3_step(statement_.get());
    if (code != SQLITE_ROW && code != SQLITE_DONE) check(code);
    return code == SQLITE_ROW;
}

void Statement::reset() { sqlite3_reset(statement_.get()); }

namespace {

std::string withinSqlQuotes(std::string_view text, char quote) {
    std::string quoted(1, quote);
    for (const char c : text) quoted.append(c == quote ? 2 : 1, c);
    return quoted + quote;
}

} // namespace

std::string quoteIdentifier(std::string_view name) { return withinSqlQuotes(name, '"'); }

std::string quoteString(std::string_view text) { return withinSqlQuotes(text, '\''); }

bool TableName::exists(sqlite3* db) const {
    return Statement(db, "SELECT 1 FROM pragma_table_xinfo(?, ?)", {table, schema}).step();
}

std::vector<std::string> schemaNames(sqlite3* db) {
    std::vector<std::string> names;
    for (auto list = Statement::ifItCompiles(db, "PRAGMA database_list"); list && list->step();) {
        std::string name = list->text(1);
        const auto place = name == "temp" ? names.begin() : names.end();
        names.insert(place, std::move(name));
    }
    return names.empty() ? std::vector<std::string>{"temp", "main"} : names;
}

std::vector<TableName> readingsOf(sqlite3* db, std::string_view name) {
    std::vector<TableName> readings;
    if (name.find('\0') != std::string_view::npos) return readings;
    const std::vector<std::string> schemas = schemaNames(db);
    const auto add = [&](const std::string& schema, std::string_view table) {
        readings.push_back({schema, std::string(table)});
        if (table.starts_with('"')) readings.push_back({schema, unquoted(table)});
    };
    for (const std::string& schema : schemas) add(schema, name);
    for (const std::string& schema : schemas) {
        for (const std::string& prefix : {schema + ".", quoteIdentifier(schema) + "."}) {
            if (equalsIgnoringCase(name.substr(0, prefix.size()), prefix)) {
                add(schema, name.substr(prefix.size()));
            }
        }
    }
    return readings;
}

} // namespace simfil::sql
