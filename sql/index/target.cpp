#include "sql/index/target.hpp"

#include "eval/index/search.hpp"
#include "sql/index/triggers.hpp"

namespace simfil::sql {

namespace {

using SampledRows = std::vector<std::pair<index::RowNumber, RowKey>>;

/// Damage, or a later format, only costs what the index could have told.
template <typename Read>
bool ifReadable(const Read& read) {
    try {
        read();
        return true;
    } catch (const Error& error) {
        if (error.fault() != Fault::Damage && error.fault() != Fault::Usage) throw;
        return false;
    }
}

TriggerTarget lastKnownNames(OpenIndex& open) {
    TriggerTarget names{open.declaration().table, open.declaration().column};
    if (!hasColumn(open.db(), {open.name().schema, open.name().table + "_config"}, "manifest"))
        return names;
    ifReadable([&] {
        const index::Manifest manifest = open.shadows().readManifest();
        if (!manifest.table.empty()) names = {manifest.table, manifest.column};
    });
    return names;
}

/// These are all columns that could be indexed.
std::vector<IndexedTable> candidatesFor(OpenIndex& open) {
    std::vector<IndexedTable> candidates;
    const std::string& schema = open.name().schema;
    const std::string select =
        fmt::format("SELECT name FROM {0}.sqlite_master t WHERE type = 'table' AND rootpage > 0 "
                    "AND NOT EXISTS (SELECT 1 FROM "
                    "{0}.sqlite_master v WHERE v.rootpage = 0 AND v.type = 'table' AND "
                    "substr(t.name, 1, length(v.name) + 1) = "
                    "v.name || '_' AND instr(substr(t.name, length(v.name) + 2), '_') = 0)",
                    quoteIdentifier(schema));
    for (Statement tables(open.db(), select); tables.step();) {
        const TableName name{schema, tables.text(0)};
        const auto all = Statement::ifItCompiles(open.db(), "SELECT * FROM " + name.quoted());
        const std::vector<std::string> columns =
            all ? all->columnNames() : std::vector<std::string>();
        IndexedTable table;
        if (columns.empty() ||
            !ifReadable([&] { table = IndexedTable::describe(open.db(), name, columns[0]); }))
            continue;
        for (const std::string& column : columns) candidates.emplace_back(table).column = column;
    }
    return candidates;
}

/// Counts the sampled rows whose terms the index has under their numbers.
std::size_t countAgreeing(OpenIndex& open, const IndexedTable& table, const SampledRows& sample) {
    const auto extractor = std::make_unique<index::TermExtractor>(open.connection().session(),
                                                                  open.declaration().selection);
    Budget budget(open.connection().session());
    budget.lift();
    index::Searcher searcher(open.shadows(), budget, open.manifest());
    // The key's affinity is applied, since a migration may have changed its type.
    Statement fetch(open.db(),
                    fmt::format("{} WHERE {} = ?", table.selectAll(), table.keyColumn()));
    return static_cast<std::size_t>(std::ranges::count_if(sample, [&](const auto& row) {
        const StatementUse use(fetch);
        row.second.bindTo(fetch, 1);
        if (!fetch.step()) return false;
        extractor->extract(hostValueOf(fetch.value(1)), open.paths());
        index::Lookup lookup;
        std::vector<index::Lookup>& all = lookup.groups.emplace_back();
        extractor->forEachTerm([&](std::string_view term) {
            if (all.size() < 64) all.push_back({{index::rangeOfTerm(std::string(term))}});
        });
        return !all.empty() && std::ranges::count(searcher.findAll(lookup).rows, row.first,
                                                  &index::Candidate::row) > 0;
    }));
}

std::vector<IndexedTable> holdersOfTheRows(OpenIndex& open,
                                           const std::vector<IndexedTable>& candidates) {
    open.loadStored();
    SampledRows sample;
    for (const StatementUse rows(
             open.shadows().kept("SELECT id, key FROM {rows} WHERE +key NOT NULL AND key NOT IN "
                                 "{changes} ORDER BY id DESC LIMIT 8"));
         rows->step();)
        sample.emplace_back(rows->integer(0), RowKey(rows->value(1)));
    std::vector<IndexedTable> holders;
    std::ranges::copy_if(candidates, std::back_inserter(holders), [&](const IndexedTable& table) {
        return countAgreeing(open, table, sample) * 2 > sample.size();
    });
    // The extractor may have added paths.
    open.loadStored();
    return holders;
}

std::optional<IndexedTable> findRenamedTable(OpenIndex& open, const TriggerTarget& known,
                                             Guess guess) {
    if (!hasColumn(open.db(), {open.name().schema, open.name().table + "_rows"}, "key"))
        return std::nullopt;
    const std::vector<IndexedTable> candidates = candidatesFor(open);
    std::vector<IndexedTable> found;
    ifReadable([&] { found = holdersOfTheRows(open, candidates); });
    if (found.empty() && guess == Guess::AlsoByColumn) {
        std::ranges::copy_if(candidates, std::back_inserter(found), [&](const IndexedTable& table) {
            return equalsIgnoringCase(table.column, known.column);
        });
    }
    if (found.size() > 1) {
        fail<Fault::Usage>(
            "the index '{}' has lost '{}' of table '{}', which may now be in '{}' or in '{}'; drop "
            "the index and create it again",
            excerpt(open.name().table, 200), excerpt(known.column, 200), excerpt(known.table, 200),
            excerpt(found[0].name.table, 200), excerpt(found[1].name.table, 200));
    }
    return found.empty() ? std::nullopt : std::optional(found[0]);
}

} // namespace

Target findTarget(OpenIndex& open, Guess guess) {
    const std::string& schema = open.name().schema;
    const std::optional<TriggerTarget> watched = findTriggers(open.db(), open.name());
    TriggerTarget names = lastKnownNames(open);
    const auto has = [&](const std::string& column) {
        return hasColumn(open.db(), {schema, names.table}, column);
    };
    if (watched) {
        // The triggers follow a rename, unless a migration has given the old name to a new table.
        if (!has(names.column) && !has(watched->column)) names.table = watched->table;
        if (!has(names.column)) names.column = watched->column;
    } else if (!has(names.column)) {
        if (std::optional<IndexedTable> table = findRenamedTable(open, names, guess))
            return {std::move(*table)};
        if (hasColumn(open.db(), {schema, open.declaration().table}, open.declaration().column))
            names = {open.declaration().table, open.declaration().column};
    }
    return {IndexedTable::describe(open.db(), {schema, names.table}, names.column),
            watched && equalsIgnoringCase(watched->table, names.table) &&
                equalsIgnoringCase(watched->column, names.column)};
}

} // namespace simfil::sql
