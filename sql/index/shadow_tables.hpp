#pragma once

#include "eval/index/paths.hpp"
#include "eval/index/storage.hpp"
#include "sql/index/row_key.hpp"

#include <map>

namespace simfil::sql {

/// The tables that hold an index, in format 2. Their bytes are the same on every platform, and are
/// told where they are written: in eval/index, by storage, segment_writer, live_rows and terms.
///
///     config     one row: the format, and the manifest
///     paths      the tree of the paths; the parent 0 is the root
///     rows       the key of each live row number. A changed row gets a new number
///     blocks     the segments, in blocks with consecutive ids, and the map of live rows
///     directory  for each block: its segment, its first term, and the postings before it
///     changes    the keys that the triggers have noted
///
/// Format 1 has no map, and keeps a retired row's number with the key NULL. A table with a row for
/// each posting would need no merges, but is about three times as large and as slow to build.
class ShadowTables final : public index::Storage {
public:
    ShadowTables(sqlite3* db, TableName index) : db_(db), index_(std::move(index)) {}

    static int isShadow(const char* suffix);

    /// Gives the name in quotes, for SQL.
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

    void addRow(index::RowNumber row, const RowKey& key);
    /// It gives nothing for a row that format 1 has retired.
    std::optional<RowKey> keyOfRow(index::RowNumber row);
    void eraseRow(index::RowNumber row);

    void writeBlock(const index::Segment& segment, const index::BlockEntry& entry,
                    std::string_view bytes) override;
    bool readBlock(index::BlockId id, std::string& bytes) override;
    std::optional<index::BlockEntry> blockBefore(const index::Segment& segment,
                                                 std::string_view term) override;
    void eraseTakenBlocks(const index::Segment& segment, std::string_view lastTerm) override;
    bool readMapPart(std::uint64_t part, std::string& bytes) override;
    void writeMapPart(std::uint64_t part, std::string_view bytes) override;
    std::vector<index::RowNumber> rowsWithKeys(index::RowNumber first,
                                               index::RowNumber end) override;

    /// A statement that is kept, by the address of its text. `{rows}` and the like name the tables.
    Statement& kept(const char* sql);
    /// Gives the text with the names of the tables in it.
    [[nodiscard]] std::string withNames(std::string_view sql) const;

private:
    void createAll(std::string_view clause);
    void writeBlob(std::int64_t id, std::string_view bytes);
    bool readBlob(std::int64_t id, std::string& bytes);

    sqlite3* db_;
    TableName index_;
    std::map<const char*, Statement> statements_;
};

} // namespace simfil::sql
