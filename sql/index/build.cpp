#include "sql/host/errors.hpp"
#include "sql/index/index_writer.hpp"
#include "sql/index/target.hpp"
#include "sql/index/triggers.hpp"
#include "sql/index/upkeep.hpp"

namespace simfil::sql {

namespace {

/// Queries find the rows whose key is NULL in the table itself.
std::string whereKeyed(const IndexedTable& table) {
    return fmt::format(" WHERE {} IS NOT NULL", table.keyColumn());
}

void fillIndex(OpenIndex& open, const IndexedTable& table) {
    open.startEmpty(table);
    IndexWriter writer(open);
    const Session& session = open.connection().session();
    const auto extractor =
        std::make_unique<index::TermExtractor>(session, open.declaration().selection);
    index::PostingBuffer buffer;
    for (Statement rows(open.db(), table.selectAll() + whereKeyed(table)); rows.step();) {
        const RowKey key(rows.value(0));
        extractor->extract(hostValueOf(rows.value(1)), open.paths());
        extractor->forEachTerm(
            [&](std::string_view term) { buffer.add(term, open.manifest().nextRow); });
        writer.addRow(key);
        if (buffer.footprint() >= index::PostingBuffer::full)
            writer.addSegment(std::exchange(buffer, {}));
    }
    writer.addSegment(std::exchange(buffer, {}));
    for (writer.merger().beginWithAll(); writer.merger().isMerging(); session.checkTime())
        writer.merger().advance(index::Merger::blocksPerSlice);
    writer.noteThatNoRowIsLost();
    writer.finish();
}

void noteAllRows(OpenIndex& open, const IndexedTable& table) {
    open.shadows().clear();
    open.startEmpty(table);
    IndexWriter writer(open);
    execute(open.db(),
            fmt::format("INSERT INTO {} SELECT {} FROM {} t{}", open.shadows().nameOf("changes"),
                        table.keyColumn(), table.name.quoted(), whereKeyed(table)));
    writer.noteThatNoRowIsLost();
    writer.finish();
}

} // namespace

void createIndex(OpenIndex& open) {
    const IndexedTable table = IndexedTable::describe(
        open.db(), {open.name().schema, open.declaration().table}, open.declaration().column);
    open.shadows().create();
    createTriggers(open.db(), open.name(), table, open.declaration().isManual);
    fillIndex(open, table);
}

void rebuildIndex(OpenIndex& open) {
    open.shadows().refuseLaterFormat();
    open.letReadersFinish();
    const IndexedTable table = findTarget(open, Guess::AlsoByColumn).table;
    open.shadows().clear();
    dropTriggers(open.db(), open.name());
    createTriggers(open.db(), open.name(), table, open.declaration().isManual);
    // A transaction keeps what this statement wrote before such a failure.
    try {
        fillIndex(open, table);
    } catch (const Error& error) {
        if (!isHostsInterrupt(error)) noteAllRows(open, table);
        throw;
    } catch (const HostError& error) {
        if (error.code() == SQLITE_ERROR) noteAllRows(open, table);
        throw;
    }
}

} // namespace simfil::sql
