#include "sql/index/indexed_table.hpp"

#include "sql/host/affinity.hpp"

namespace simfil::sql {

namespace {

std::string affinityOf(const std::string& type, bool isStrict) {
    const Affinity affinity = isStrict && type == "ANY" ? Affinity::Blob : affinityOfType(type);
    // REAL would turn large whole keys into floats.
    return affinity == Affinity::Blob
               ? "BLOB"
               : std::string(typeNameOf(affinity == Affinity::Real ? Affinity::Numeric : affinity));
}

/// What follows a column's name, from its row in `describe`.
std::string declarationOf(Statement& column) {
    const std::string type = column.text(5);
    const bool isWord = std::ranges::all_of(
        type, [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; });
    return (type.empty() ? "" : " " + (isWord ? type : quoteIdentifier(type))) +
           (column.integer(3) != 0 ? " NOT NULL" : "") +
           (isNull(column.value(6)) ? "" : " DEFAULT (" + column.text(6) + ")");
}

struct PlainColumn {
    std::string name;
    std::string declaration;
};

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
    return Statement(db, "SELECT 1 FROM pragma_table_xinfo(?, ?) WHERE name = ? COLLATE NOCASE",
                     {table.table, table.schema, column})
        .step();
}

IndexedTable IndexedTable::describe(sqlite3* db, const TableName& name, std::string_view column) {
    Statement stored(
        db,
        fmt::format("SELECT name, type = 'table' AND rootpage > 0, sql FROM {}.sqlite_master WHERE "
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
    const std::string definition = asciiLower(stored.text(2));
    const bool isStrict = definition.find("strict", definition.rfind(')')) != std::string::npos;

    IndexedTable table;
    table.name = {name.schema, stored.text(0)};
    std::vector<PlainColumn> plainColumns;
    std::size_t keyColumns = 0;
    for (
        Statement columns(
            db,
            R"sql(SELECT name, upper(type), pk, "notnull", hidden, type, dflt_value FROM pragma_table_xinfo(?, ?))sql",
            {name.table, name.schema});
        columns.step();) {
        if (columns.integer(4) == 0)
            plainColumns.push_back({columns.text(0), declarationOf(columns)});
        if (equalsIgnoringCase(columns.text(0), column)) table.column = columns.text(0);
        if (columns.integer(2) == 0) continue;
        ++keyColumns;
        table.key = columns.text(0);
        table.keyAffinity = affinityOf(columns.text(1), isStrict);
        table.isKeyNullable = columns.integer(3) == 0;
    }
    if (table.column.empty())
        fail<Fault::Usage>("the table '{}' has no column '{}'", excerpt(name.table, 200),
                           excerpt(column, 200));
    if (keyColumns != 1) failWithoutKey(table, plainColumns, keyColumns > 1);

    Statement keyIndex(db,
                       "SELECT x.coll FROM pragma_index_list(?1, ?2) l, pragma_index_xinfo(l.name, "
                       "?2) x WHERE l.origin = 'pk' AND x.seqno = 0",
                       {name.table, name.schema});
    table.isKeyRowid = !keyIndex.step();
    table.isKeyNullable = table.isKeyNullable && !table.isKeyRowid;
    if (!table.isKeyRowid) table.keyCollation = keyIndex.text(0);
    const char* collation = nullptr;
    if (sqlite3_table_column_metadata(db, name.schema.c_str(), table.name.table.c_str(),
                                      table.key.c_str(), nullptr, &collation, nullptr, nullptr,
                                      nullptr) == SQLITE_OK)
        table.keyColumnCollation = collation;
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

RowKey::RowKey(sqlite3_value* value) {
    if (sqlite3_value_type(value) == SQLITE_INTEGER) {
        integer_ = sqlite3_value_int64(value);
    } else {
        other_ = copyOf(value);
    }
}

void RowKey::bindTo(Statement& statement, int index) const {
    if (other_) return statement.bind(index, other_.get());
    statement.bind(index, integer_);
}

std::string describeKey(sqlite3_value* key) {
    std::string hex;
    switch (sqlite3_value_type(key)) {
    case SQLITE_NULL: return "NULL";
    case SQLITE_TEXT: return fmt::format("'{}'", excerpt(bytesOf(key), 200));
    case SQLITE_BLOB: appendHex(hex, bytesOf(key).substr(0, 100)); return fmt::format("x'{}'", hex);
    default: return std::string(bytesOf(key));
    }
}

} // namespace simfil::sql
