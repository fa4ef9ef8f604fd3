#pragma once

#include "eval/index/paths.hpp"
#include "eval/index/storage.hpp"
#include "sql/index/indexed_table.hpp"

#include <map>

namespace simfil::sql {

/// The tables that hold an index. docs/indexes.md describes them.
class ShadowTables final : public index::Storage {
public:
    ShadowTables(sqlite3* db, TableName index) : db_(db), index_(std::move(index)) {}

    static int isShadow(const char* suffix);

    /// Quoted, for SQL.
    [[nodiscard]] std::string nameOf(std::string_view suffix) const;

    void create();
    /// Leaves them empty, and makes any that are missing.
    void clear();
    void drop();
    void rename(const std::string& name);

    /// Throws if the index is in a later format.
    void refuseLaterFormat();
    index::Manifest readManifest();
    void writeManifest(const index::Manifest& manifest);
    /// Changes with the schema, as `readManifest` last saw it.
    [[nodiscard]] int schemaGeneration();

    void readPaths(index::Paths& paths);
    void writePaths(const index::Paths& paths, std::size_t first);

    void addRow(index::RowNumber row, const sqlite3_value* key);
    /// Nothing if the row is retired.
    std::optional<RowKey> keyOfRow(index::RowNumber row);
    /// Takes the retired rows from that one on out of the table.
    std::vector<index::RowNumber> takeRetiredRows(index::RowNumber first);

    void writeBlock(const index::Segment& segment, const index::BlockEntry& entry,
                    std::string_view bytes) override;
    bool readBlock(index::BlockId id, std::string& bytes) override;
    std::optional<index::BlockEntry> blockBefore(const index::Segment& segment,
                                                 std::string_view term) override;
    void eraseBlock(index::BlockId id) override;
    void eraseDirectory(const index::Segment& segment) override;

    /// A statement that is kept, by the address of its text. `{rows}` and the like name the tables.
    Statement& kept(const char* sql);

private:
    void createAll(std::string_view clause);

    sqlite3* db_;
    TableName index_;
    std::map<const char*, Statement> statements_;
};

} // namespace simfil::sql
