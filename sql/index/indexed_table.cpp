#include "sql/index/indexed_table.hpp"

#include "sql/host/affinity.hpp"
#include "sql/host/errors.hpp"

namespace simfil::sql {

namespace {

std::string affinityOf(const std::string& type, bool isStrict) {
    const Affinity affinity =
        isStrict && equalsIgnoringCase(type, "ANY") ? Affinity::Blob : affinityOfType(type);
    // REAL would turn large whole keys into floats.
    return affinity == Affinity::Blob
               ? "BLOB"
               : std::string(typeNameOf(affinity == Affinity::Real ? Affinity::Numeric : affinity));
}

/// What SQLite's schema in memory says of a column.
struct ColumnFacts {
    const char* type = nullptr;
    const char* collation = nullptr;
    int isNotNull = 0;
    int isKey = 0;
};

std::optional<ColumnFacts> factsOf(sqlite3* db, const TableName& table, const std::string& column) {
    ColumnFacts facts;
    const int code = sqlite3_table_column_metadata(db, table.schema.c_str(), table.table.c_str(),
                                                   column.c_str(), &facts.type, &facts.collation,
                                                   &facts.isNotNull, &facts.isKey, nullptr);
    if (code == SQLITE_ERROR) return std::nullopt;
    if (code != SQLITE_OK) throw HostError(code & 0xFF, sqlite3_errmsg(db));
    return facts;
}

/// SQLite names a selected rowid after the column that stands for it.
bool isAliasOfRowid(sqlite3* db, const IndexedTable& table,
                    const std::vector<std::string>& columns) {
    for (const std::string_view rowid : {"_rowid_", "rowid", "oid"}) {
        const auto isIt = [&](const std::string& column) {
            return equalsIgnoringCase(column, rowid);
        };
        if (std::ranges::any_of(columns, isIt)) continue;
        if (!factsOf(db, table.name, std::string(rowid))) return false;
        return Statement(db, fmt::format("SELECT {} FROM {}", rowid, table.name.quoted()))
                   .columnNames()[0] == table.key;
    }
    return false;
}

std::optional<std::string> collationOfKeyIndex(sqlite3* db, const TableName& table) {
    const auto pragma = [&](std::string_view name, const std::string& argument) {
        return Statement::ifItCompiles(db, fmt::format("PRAGMA {}.{}({})",
                                                       quoteIdentifier(table.schema), name,
                                                       quoteString(argument)));
    };
    for (auto indexes = pragma("index_list", table.table); indexes && indexes->step();) {
        if (indexes->text(3) != "pk") continue;
        if (auto parts = pragma("index_xinfo", indexes->text(1)); parts && parts->step())
            return parts->text(4);
    }
    return std::nullopt;
}

/// A column as CREATE TABLE declares it.
struct PlainColumn {
    std::string name;
    /// It follows the name in CREATE TABLE.
    std::string declaration;
};

std::vector<PlainColumn> plainColumnsOf(sqlite3* db, const TableName& table) {
    std::vector<PlainColumn> columns;
    for (Statement rows(
             db, R"sql(SELECT name, type, "notnull", dflt_value FROM pragma_table_info(?, ?))sql",
             {table.table, table.schema});
         rows.step();) {
        const std::string type = rows.text(1);
        const bool isWord =
            std::ranges::all_of(type, [](char c) { return isAsciiLetter(c) || isDigit(c); });
        columns.push_back(
            {rows.text(0), (type.empty() ? "" : " " + (isWord ? type : quoteIdentifier(type))) +
                               (rows.integer(2) != 0 ? " NOT NULL" : "") +
                               (isNull(rows.value(3)) ? "" : " DEFAULT (" + rows.text(3) + ")")});
    }
    return columns;
}

[[noreturn]] void failWithoutKey(const IndexedTable& table, const std::vector<PlainColumn>& columns,
                                 bool hasSeveral) {
    std::string key = "id";
    while (std::ranges::any_of(
        columns, [&](const PlainColumn& it) { return equalsIgnoringCase(it.name, key); }))
        key.insert(0, "row_");
    std::string list;
    std::string definitions;
    for (const PlainColumn& column : columns) {
        list += (list.empty() ? "" : ", ") + quoteIdentifier(column.name);
        definitions += ", " + quoteIdentifier(column.name) + column.declaration;
    }
    const std::string name = quoteIdentifier(table.name.table);
    const std::string schema =
        table.name.schema == "main" ? "" : quoteIdentifier(table.name.schema) + ".";
    fail<Fault::Usage>("the table {0} needs a primary key of one column{1}; once you have added "
                       "its other constraints, indexes and triggers, this makes one: CREATE "
                       "TABLE {5}{2}({3} INTEGER PRIMARY KEY{6}); INSERT INTO {5}{2}({4}) SELECT "
                       "{4} FROM {5}{0}; DROP TABLE {5}{0}; ALTER TABLE {5}{2} RENAME TO {0};",
                       name,
                       hasSeveral ? ", but its key has several"
                                  : ", because VACUUM and .dump renumber rows without one",
                       quoteIdentifier(table.name.table + "_keyed"), key, list, schema,
                       definitions);
}

} // namespace

bool hasColumn(sqlite3* db, const TableName& table, std::string_view column) {
    return factsOf(db, table, std::string(column)).has_value();
}

IndexedTable IndexedTable::describe(sqlite3* db, const TableName& name, std::string_view column) {
    Statement stored(db,
                     fmt::format("SELECT name, type = 'table' AND rootpage > 0, sql, "
                                 "length(CAST('a' AS BLOB)) FROM {}.sqlite_master WHERE "
                                 "type IN ('table', 'view') AND name = ? COLLATE NOCASE",
                                 quoteIdentifier(name.schema)),
                     {name.table});
    if (!stored.step())
        fail<Fault::Usage>("there is no table '{}' in the schema '{}'; an index lies in the same "
                           "file as its table",
                           excerpt(name.table, 200), excerpt(name.schema));
    if (stored.integer(1) == 0)
        fail<Fault::Usage>(
            "'{}' is a view or a virtual table; only an ordinary table can be indexed",
            excerpt(name.table, 200));
    const std::string definition = stored.text(2);
    const bool isStrict =
        hasSqlWord(std::string_view(definition).substr(definition.rfind(')') + 1), "strict");

    IndexedTable table;
    table.name = {name.schema, stored.text(0)};
    table.isUtf8 = stored.integer(3) == 1;
    // PRAGMA is left alone where it can be, since a host's authorizer may forbid it.
    const std::vector<std::string> columns =
        Statement(db, "SELECT * FROM " + table.name.quoted()).columnNames();
    std::size_t keyColumns = 0;
    for (const std::string& own : columns) {
        if (equalsIgnoringCase(own, column)) table.column = own;
        const std::optional<ColumnFacts> facts = factsOf(db, table.name, own);
        if (!facts || facts->isKey == 0) continue;
        ++keyColumns;
        table.key = own;
        table.keyAffinity = affinityOf(facts->type != nullptr ? facts->type : "", isStrict);
        table.keyColumnCollation = facts->collation;
        table.isKeyNullable = facts->isNotNull == 0;
    }
    if (table.column.empty())
        fail<Fault::Usage>("the table '{}' has no column '{}'", excerpt(name.table, 200),
                           excerpt(column, 200));
    if (keyColumns != 1) failWithoutKey(table, plainColumnsOf(db, table.name), keyColumns > 1);
    table.isKeyRowid = isAliasOfRowid(db, table, columns);
    table.isKeyNullable = table.isKeyNullable && !table.isKeyRowid;
    if (!table.isKeyRowid)
        table.keyCollation = collationOfKeyIndex(db, table.name).value_or(table.keyColumnCollation);
    return table;
}

std::string IndexedTable::selectAll() const {
    return fmt::format("SELECT {}, {} FROM {} t", keyColumn(), documentColumn(), name.quoted());
}

std::string IndexedTable::keyIs(std::string_view expression) const {
    const std::string exact = fmt::format("{} = {} COLLATE BINARY", keyColumn(), expression);
    return equalsIgnoringCase(keyCollation, "BINARY")
               ? exact
               : fmt::format("{} = {} COLLATE {} AND +{}", keyColumn(), expression,
                             quoteIdentifier(keyCollation), exact);
}

} // namespace simfil::sql
