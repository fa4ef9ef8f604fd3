#include "sql/index/shadow_tables.hpp"

#include "sql/host/errors.hpp"

namespace simfil::sql {

namespace {

/// The end of one table's name, and its columns.
struct ShadowTable {
    std::string_view suffix;
    std::string_view definition;
};

constexpr auto shadowTables = std::to_array<ShadowTable>({
    {"config", "(format INTEGER, manifest BLOB)"},
    {"paths", "(id INTEGER PRIMARY KEY, parent INTEGER, link INTEGER, name BLOB)"},
    {"rows", "(id INTEGER PRIMARY KEY, key UNIQUE)"},
    {"blocks", "(id INTEGER PRIMARY KEY, data BLOB)"},
    {"directory", "(segment INTEGER, term BLOB, block INTEGER, postings INTEGER, PRIMARY KEY "
                  "(segment, term, block)) WITHOUT ROWID"},
    // No shadow table to SQLite, because in defensive mode a trigger could not write one.
    {"changes", "(key PRIMARY KEY) WITHOUT ROWID"},
});

constexpr const char* selectConfig = "SELECT format, manifest FROM {config}";

std::int64_t signedOf(std::uint64_t number) { return static_cast<std::int64_t>(number); }

void checkFormat(std::int64_t format, const TableName& index) {
    if (format <= index::formatVersion) return;
    fail<Fault::Usage>(
        "the index '{}' is in format {}, and this release reads formats up to {}; use "
        "a later release, or drop the index and create it again",
        excerpt(index.table, 200), format, index::formatVersion);
}

} // namespace

int ShadowTables::isShadow(const char* suffix) {
    const auto isIt = [&](const ShadowTable& table) {
        return equalsIgnoringCase(table.suffix, suffix);
    };
    return std::any_of(shadowTables.begin(), shadowTables.end() - 1, isIt) ? 1 : 0;
}

std::string ShadowTables::nameOf(std::string_view suffix) const {
    return TableName{index_.schema, fmt::format("{}_{}", index_.table, suffix)}.quoted();
}

std::string ShadowTables::withNames(std::string_view sql) const {
    std::string text;
    for (std::string_view rest = sql; !rest.empty();) {
        const std::size_t open = std::min(rest.find('{'), rest.size());
        const std::size_t close = std::min(rest.find('}'), rest.size() - 1);
        text += rest.substr(0, open);
        if (open < close) text += nameOf(rest.substr(open + 1, close - open - 1));
        rest.remove_prefix(close + 1);
    }
    return text;
}

Statement& ShadowTables::kept(const char* sql) {
    if (const auto known = statements_.find(sql); known != statements_.end()) return known->second;
    try {
        return statements_.try_emplace(sql, db_, withNames(sql)).first->second;
    } catch (const HostError& error) {
        if (error.code() != SQLITE_ERROR) throw;
        index::failDamaged(error.what());
    }
}

void ShadowTables::createAll(std::string_view clause) {
    for (const auto& [suffix, definition] : shadowTables)
        execute(db_, fmt::format("CREATE TABLE {}{}{}", clause, nameOf(suffix), definition));
}

void ShadowTables::create() { createAll(""); }

void ShadowTables::clear() {
    createAll("IF NOT EXISTS ");
    for (const ShadowTable& table : shadowTables)
        execute(db_, "DELETE FROM " + nameOf(table.suffix));
}

void ShadowTables::drop() {
    statements_.clear();
    for (const ShadowTable& table : shadowTables)
        execute(db_, "DROP TABLE IF EXISTS " + nameOf(table.suffix));
}

void ShadowTables::rename(const std::string& name) {
    statements_.clear();
    for (const ShadowTable& table : shadowTables) {
        execute(db_, fmt::format("ALTER TABLE {} RENAME TO {}", nameOf(table.suffix),
                                 quoteIdentifier(fmt::format("{}_{}", name, table.suffix))));
    }
}

void ShadowTables::refuseLaterFormat() {
    const std::string sql = "SELECT max(CAST(format AS INTEGER)) FROM " + nameOf("config");
    if (!Statement::compiles(db_, sql.c_str())) return;
    if (Statement stored(db_, sql); stored.step()) checkFormat(stored.integer(0), index_);
}

index::Manifest ShadowTables::readManifest() {
    try {
        const StatementUse config(kept(selectConfig));
        if (!config->step()) index::failDamaged("its manifest is missing");
        checkFormat(config->integer(0), index_);
        if (config->integer(0) < 1) index::failDamaged("its format is unknown");
        return index::Manifest::decoded(bytesOf(config->value(1)), config->integer(0));
    } catch (const Error& error) {
        // A later format may have other columns.
        if (error.fault() == Fault::Damage) refuseLaterFormat();
        throw;
    }
}

int ShadowTables::schemaGeneration() { return kept(selectConfig).recompilations(); }

void ShadowTables::writeManifest(const index::Manifest& manifest) {
    const std::string bytes = manifest.encoded();
    kept("DELETE FROM {config}").run();
    Statement& insert = kept("INSERT INTO {config} VALUES (?, ?)");
    insert.bind(1, index::formatVersion);
    insert.bindBlob(2, bytes);
    insert.run();
}

void ShadowTables::readPaths(index::Paths& paths) {
    for (const StatementUse stored(kept("SELECT parent, link, name FROM {paths} ORDER BY id"));
         stored->step();) {
        paths.restore(stored->integer(0), stored->integer(1), bytesOf(stored->value(2)));
    }
}

void ShadowTables::writePaths(const index::Paths& paths, std::size_t first) {
    for (auto id = static_cast<index::PathId>(first); id < paths.size(); ++id) {
        Statement& insert = kept("INSERT OR REPLACE INTO {paths} VALUES (?, ?, ?, ?)");
        insert.bind(1, std::int64_t{id});
        insert.bind(2, std::int64_t{paths[id].parent});
        insert.bind(3, static_cast<std::int64_t>(paths[id].link));
        insert.bindBlob(4, paths[id].name);
        insert.run();
    }
}

void ShadowTables::addRow(index::RowNumber row, const RowKey& key) {
    Statement& insert = kept("INSERT OR REPLACE INTO {rows} VALUES (?, ?)");
    insert.bind(1, signedOf(row));
    key.bindTo(insert, 2);
    insert.run();
}

std::optional<RowKey> ShadowTables::keyOfRow(index::RowNumber row) {
    const StatementUse stored(kept("SELECT key FROM {rows} WHERE id = ?"));
    stored->bind(1, signedOf(row));
    if (!stored->step()) index::failDamaged("a row's key is missing");
    sqlite3_value* key = stored->value(0);
    return isNull(key) ? std::nullopt : std::optional<RowKey>(key);
}

void ShadowTables::eraseRow(index::RowNumber row) {
    Statement& erase = kept("DELETE FROM {rows} WHERE id = ?");
    erase.bind(1, signedOf(row));
    erase.run();
}

std::vector<index::RowNumber> ShadowTables::rowsWithKeys(index::RowNumber first,
                                                         index::RowNumber end) {
    std::vector<index::RowNumber> rows;
    const StatementUse stored(
        kept("SELECT id FROM {rows} WHERE id >= ? AND id < ? AND +key NOT NULL"));
    stored->bind(1, signedOf(first));
    stored->bind(2, signedOf(end));
    while (stored->step()) rows.push_back(static_cast<index::RowNumber>(stored->integer(0)));
    return rows;
}

void ShadowTables::writeBlob(std::int64_t id, std::string_view bytes) {
    Statement& write = kept(bytes.empty() ? "DELETE FROM {blocks} WHERE id = ?"
                                          : "INSERT OR REPLACE INTO {blocks} VALUES (?, ?)");
    write.bind(1, id);
    if (!bytes.empty()) write.bindBlob(2, bytes);
    write.run();
}

bool ShadowTables::readBlob(std::int64_t id, std::string& bytes) {
    const StatementUse block(kept("SELECT data FROM {blocks} WHERE id = ?"));
    block->bind(1, id);
    if (!block->step()) return false;
    bytes = bytesOf(block->value(0));
    return true;
}

// The parts of the map have the ids below zero, since a write cannot add a table to format 1.
bool ShadowTables::readMapPart(std::uint64_t part, std::string& bytes) {
    return readBlob(-1 - signedOf(part), bytes);
}

void ShadowTables::writeMapPart(std::uint64_t part, std::string_view bytes) {
    writeBlob(-1 - signedOf(part), bytes);
}

void ShadowTables::writeBlock(const index::Segment& segment, const index::BlockEntry& entry,
                              std::string_view bytes) {
    writeBlob(signedOf(entry.id), bytes);
    Statement& line = kept("INSERT OR REPLACE INTO {directory} VALUES (?, ?, ?, ?)");
    line.bind(1, signedOf(segment.firstBlock));
    line.bindBlob(2, entry.firstTerm);
    line.bind(3, signedOf(entry.id));
    line.bind(4, signedOf(entry.postingsBefore));
    line.run();
}

bool ShadowTables::readBlock(index::BlockId id, std::string& bytes) {
    return readBlob(signedOf(id), bytes);
}

std::optional<index::BlockEntry> ShadowTables::blockBefore(const index::Segment& segment,
                                                           std::string_view term) {
    const StatementUse line(kept("SELECT block, term, postings FROM {directory} WHERE segment = ? "
                                 "AND term < ? ORDER BY term DESC, block DESC LIMIT 1"));
    line->bind(1, signedOf(segment.firstBlock));
    line->bindBlob(2, term);
    if (!line->step()) return std::nullopt;
    index::BlockEntry entry{static_cast<index::BlockId>(line->integer(0)), line->text(1),
                            static_cast<std::uint64_t>(line->integer(2))};
    if (entry.firstTerm >= term) index::failDamaged("the directory is out of order");
    return entry;
}

void ShadowTables::eraseTakenBlocks(const index::Segment& segment, std::string_view lastTerm) {
    Statement& blocks = kept("DELETE FROM {blocks} WHERE id >= ? AND id < ?");
    Statement& lines =
        kept("DELETE FROM {directory} WHERE segment = ? AND block < ? AND term <= ?");
    lines.bindBlob(3, lastTerm);
    for (Statement* erase : {&blocks, &lines}) {
        erase->bind(1, signedOf(segment.firstBlock));
        erase->bind(2, signedOf(segment.startBlock()));
        erase->run();
    }
}

} // namespace simfil::sql
