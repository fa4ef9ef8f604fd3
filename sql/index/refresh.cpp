#include "eval/base/warning.hpp"
#include "sql/host/errors.hpp"
#include "sql/host/room.hpp"
#include "sql/index/index_writer.hpp"
#include "sql/index/noted_rows.hpp"
#include "sql/index/upkeep.hpp"

namespace simfil::sql {

namespace {

/// This is twice what the triggers let gather, so that a backlog shrinks.
constexpr std::int64_t mostRowsForTrigger = 256;
/// A block is rewritten fewer times than this in its life, so merges keep up with the writes.
constexpr std::uint64_t mergedPerNewBlock = 10;
/// Splitting a leaf can take a page on each level of each table.
constexpr std::int64_t sparePages = 24;
constexpr int pauseAfterFailure = 128;

/// One refresh of a loaded index. It first works in memory, where it can be stopped at any row, and
/// then writes what it has done, for which it has made sure of the room.
class Refresh {
public:
    explicit Refresh(OpenIndex& open) : open_(open), shadows_(open.shadows()) {
        open.requireWatching();
        const Room room = roomIn(open.db(), open.name().schema);
        // Format 1 gets its map of live rows as they are needed.
        const auto mapBytes = static_cast<std::int64_t>((open.manifest().firstNewRow - 1) / 4);
        canRetire_ = room.bytes >= mapBytes;
        room_ = room.bytes - mapBytes - (sparePages * room.pageSize);
    }

    /// Without room it takes only the row that is being deleted, or else the noted rows that are
    /// gone.
    void takeRows(std::int64_t most, std::int64_t passedOver, sqlite3_value* deleted = nullptr);
    /// It merges at least so many blocks, if there are so many to merge.
    void write(std::uint64_t fewestMerged, bool mergesAll = false);

    [[nodiscard]] bool hasTakenRows() const { return !changes_.empty(); }
    [[nodiscard]] bool hasMetRows() const { return hasMetRows_ || stop_; }
    [[nodiscard]] bool hasRoom() const { return room_ > 0; }
    [[nodiscard]] bool hasMerged() const { return hasMerged_; }
    void throwIfStopped() const {
        if (stop_) std::rethrow_exception(stop_);
    }

private:
    /// One noted row, and what the index and the table have of it.
    struct Change {
        RowKey noted;
        /// It is zero if the index does not have the row.
        index::RowNumber number;
        /// It is nothing if the table does not.
        std::optional<RowKey> key;
    };

    bool take(const Statement& row, index::TermExtractor& extractor);
    void merge(index::Merger& merger, std::uint64_t blocks, bool mergesAll);
    /// Gives false if the work fails in a way that leaves the transaction alone. The failure is
    /// kept.
    template <typename Work>
    bool attempt(const Work& work);

    OpenIndex& open_;
    ShadowTables& shadows_;
    /// So many bytes may still be added to the database.
    std::int64_t room_ = 0;
    bool canRetire_ = false;
    std::vector<Change> changes_;
    /// These are the terms of the changes that have a key, whose numbers follow the index's last.
    index::PostingBuffer postings_;
    std::uint64_t addedRows_ = 0;
    std::size_t keyBytes_ = 0;
    bool hasMetRows_ = false;
    bool hasTakenAll_ = false;
    bool hasMerged_ = false;
    std::exception_ptr stop_;
};

template <typename Work>
bool Refresh::attempt(const Work& work) {
    try {
        work();
        return true;
    } catch (const Error& error) {
        if (isHostsInterrupt(error)) throw;
        stop_ = std::current_exception();
    } catch (const HostError& error) {
        // A generated column can fail so.
        if (error.code() != SQLITE_ERROR) throw;
        stop_ = std::current_exception();
    }
    return false;
}

/// Gives false if there is no room for it.
bool Refresh::take(const Statement& row, index::TermExtractor& extractor) {
    Change change{RowKey(row.value(0)), static_cast<index::RowNumber>(row.integer(1)), {}};
    if (!isNull(row.value(2))) {
        change.key.emplace(row.value(2));
        extractor.extract(hostValueOf(row.value(3)), open_.paths());
        // A key is stored twice, and pages are not full. The buffer is larger than its blocks.
        keyBytes_ += 4 * (hostValueOf(row.value(2)).bytes.size() + 16);
        const std::size_t pathBytes =
            (open_.paths().size() - open_.manifest().pathCount) * 2 * index::Paths::longestName;
        if (std::cmp_greater(
                postings_.footprint() + (3 * extractor.termBytes()) + keyBytes_ + pathBytes, room_))
            return false;
        const index::RowNumber number = open_.manifest().nextRow + addedRows_++;
        extractor.forEachTerm([&](std::string_view term) { postings_.add(term, number); });
    }
    changes_.push_back(std::move(change));
    return true;
}

void Refresh::takeRows(std::int64_t most, std::int64_t passedOver, sqlite3_value* deleted) {
    if (!canRetire_) return;
    if (const auto unnoted = selectUnnotedKeys(open_))
        open_.statements()
            .lend(fmt::format("INSERT INTO {} {}", shadows_.nameOf("changes"), *unnoted))
            ->run();
    const IndexedTable& table = open_.table();
    const bool takesDeleted = !hasRoom() && deleted != nullptr;
    const auto rows = open_.statements().lend(
        fmt::format("SELECT c.key, r.id, {0}, {1} FROM {2} c LEFT JOIN {3} r ON r.key = c.key LEFT "
                    "JOIN {4} t ON {5} "
                    "WHERE ?1 OR {0} IS NULL LIMIT -1 OFFSET ?2",
                    table.keyColumn(), table.documentColumn(),
                    takesDeleted ? "(SELECT ?3 AS key)" : shadows_.nameOf("changes"),
                    shadows_.nameOf("rows"), table.name.quoted(), table.keyIs("c.key")));
    rows->bind(1, std::int64_t{hasRoom() ? 1 : 0});
    rows->bind(2, hasRoom() ? passedOver : 0);
    if (takesDeleted) rows->bind(3, deleted);
    const auto extractor = std::make_unique<index::TermExtractor>(open_.connection().session(),
                                                                  open_.declaration().selection);
    attempt([&] {
        while (rows->step()) {
            hasMetRows_ = true;
            const bool isFull = std::ssize(changes_) == most ||
                                postings_.footprint() + (changes_.size() * sizeof(Change)) >=
                                    index::PostingBuffer::full;
            if (isFull || !take(*rows, *extractor)) return;
        }
        hasTakenAll_ = hasRoom() && passedOver == 0;
    });
    // The paths of a row that was not taken would need room that nobody has made sure of.
    if (!hasTakenAll_ && std::cmp_greater((open_.paths().size() - open_.manifest().pathCount) * 2 *
                                              index::Paths::longestName,
                                          std::max<std::int64_t>(room_, 0))) {
        changes_.clear();
        postings_ = {};
        open_.loadStored();
    }
}

void Refresh::merge(index::Merger& merger, std::uint64_t blocks, bool mergesAll) {
    // Blocks that are written among others fill their pages only in part.
    constexpr auto roomPerBlock = static_cast<std::int64_t>(3 * index::SegmentWriter::fullBlock);
    for (std::uint64_t left = blocks; left > 0;) {
        mergesAll ? merger.beginWithAll() : merger.beginIfDue();
        if (!merger.isMerging()) return;
        if (room_ < 2 * roomPerBlock * static_cast<std::int64_t>(index::Merger::blocksPerSlice))
            room_ = std::min(room_, roomIn(open_.db(), open_.name().schema).bytes / 2);
        const auto slice =
            std::min({left, index::Merger::blocksPerSlice,
                      static_cast<std::uint64_t>(std::max<std::int64_t>(room_, 0) / roomPerBlock)});
        if (slice == 0) return;
        merger.advance(slice);
        hasMerged_ = true;
        left -= slice;
        room_ -= static_cast<std::int64_t>(slice) * roomPerBlock;
        if (!attempt([&] { open_.connection().session().checkTime(); })) return;
    }
}

void Refresh::write(std::uint64_t fewestMerged, bool mergesAll) {
    if (changes_.empty() && !hasRoom()) return;
    open_.letReadersFinish();
    IndexWriter writer(open_);
    for (const Change& change : changes_) {
        if (change.number != 0) writer.retireRow(change.number);
        if (change.key) writer.addRow(*change.key);
        if (hasTakenAll_) continue;
        Statement& erase = shadows_.kept("DELETE FROM {changes} WHERE key = ?");
        change.noted.bindTo(erase, 1);
        erase.run();
    }
    if (hasTakenAll_) shadows_.kept("DELETE FROM {changes}").run();
    const std::uint64_t newBlocks = writer.addSegment(postings_);
    room_ -= static_cast<std::int64_t>(postings_.footprint() + keyBytes_);
    writer.sweep();
    merge(writer.merger(), std::max(fewestMerged, mergedPerNewBlock * newBlocks), mergesAll);
    writer.finish();
}

/// A trigger's SQL is not among the connection's statements, so the user's own can be told from it.
bool isAskedForByUser(sqlite3* db) {
    for (sqlite3_stmt* it = sqlite3_next_stmt(db, nullptr); it != nullptr;
         it = sqlite3_next_stmt(db, it)) {
        const char* sql = sqlite3_stmt_busy(it) != 0 ? sqlite3_sql(it) : nullptr;
        if (sql != nullptr && sqlite3_strlike("%(%simfil\\_command%)%", sql, '\\') == 0)
            return true;
    }
    return false;
}

void refreshForTrigger(OpenIndex& open, sqlite3_value* deleted) {
    OpenIndex::Backlog& backlog = open.backlog();
    // A DELETE may find the database full, and must then be helped at once.
    if (backlog.pause > 0 && deleted == nullptr) {
        --backlog.pause;
        return;
    }
    try {
        open.load();
        Refresh refresh(open);
        refresh.takeRows(mostRowsForTrigger, backlog.stuckRows, deleted);
        if (!refresh.hasTakenRows() && refresh.hasRoom()) {
            backlog = {refresh.hasMetRows() ? backlog.stuckRows + 1 : 0, pauseAfterFailure};
        }
        refresh.write(index::Merger::blocksPerSlice);
    } catch (const Error& error) {
        if (isHostsInterrupt(error)) throw;
        const bool wasPaused = std::exchange(backlog.pause, pauseAfterFailure) > 0;
        if (error.fault() == Fault::Damage && !wasPaused)
            warn(fmt::format("the index '{}' needs a 'rebuild': {}", excerpt(open.name().table),
                             error.what()));
    }
}

[[noreturn]] void failWithoutRoom(const OpenIndex& open) {
    fail<Fault::Limit>("the database or disk is too full to bring the index '{}' up to date; it "
                       "still gives the right rows",
                       excerpt(open.name().table, 200));
}

void refreshAll(OpenIndex& open) {
    for (open.load(), open.requireWatching();
         StatementUse(open.shadows().kept("SELECT 1 FROM {changes}"))->step();) {
        Refresh refresh(open);
        refresh.takeRows(INT64_MAX, 0);
        refresh.write(index::Merger::blocksPerSlice);
        refresh.throwIfStopped();
        if (!refresh.hasTakenRows()) failWithoutRoom(open);
    }
    open.backlog() = {};
}

} // namespace

void refreshIndex(OpenIndex& open, sqlite3_value* deleted) {
    if (open.declaration().isManual || isAskedForByUser(open.db())) return refreshAll(open);
    refreshForTrigger(open, deleted);
}

void optimizeIndex(OpenIndex& open) {
    refreshAll(open);
    const index::Manifest& manifest = open.manifest();
    while (manifest.retiredRows > 0 || manifest.segments().size() > 1) {
        Refresh refresh(open);
        refresh.write(64 * index::Merger::blocksPerSlice, true);
        refresh.throwIfStopped();
        if (!refresh.hasMerged()) failWithoutRoom(open);
    }
}

} // namespace simfil::sql
