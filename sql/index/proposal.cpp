#include "sql/index/proposal.hpp"

#include "eval/index/search.hpp"

namespace simfil::sql {

namespace {

std::uint64_t liveRowsOf(const index::Manifest& manifest) {
    return manifest.rowCount() - std::min(manifest.rowCount(), manifest.retiredRows);
}

/// Fetching a row by its key takes two or three times as long as passing it in a scan.
std::uint64_t mostWorthFetching(const index::Manifest& manifest) {
    return std::max<std::uint64_t>(liveRowsOf(manifest) * 3 / 10, 256);
}

} // namespace

Condition conditionFor(OpenIndex& open, Query& query) {
    open.load();
    std::vector<System> systems(1);
    for (const auto& [system, note] : open.paths().systems()) systems.push_back(system);
    return query.plan(systems);
}

Proposal propose(OpenIndex& open, const Condition& condition) {
    Budget budget(open.connection().session());
    budget.lift();
    const std::optional<index::Lookup> lookup = index::lookupFor(condition, open.paths(), budget);
    if (!lookup) return {Proposal::Kind::ScanForAnything};
    const std::uint64_t most = mostWorthFetching(open.manifest());
    const auto rows = index::findRows(*lookup, open.shadows(), budget, open.manifest(), most);
    if (!rows) return {Proposal::Kind::ScanForMany};

    Proposal proposal;
    std::vector<index::RowNumber> noted;
    for (const StatementUse changes(open.shadows().kept(
             "SELECT c.key, r.id FROM {changes} c LEFT JOIN {rows} r ON r.key = c.key"));
         changes->step();) {
        if (++proposal.notedCount > most)
            return {Proposal::Kind::ScanForMany, {}, proposal.notedCount};
        proposal.keys.emplace_back(changes->value(0));
        noted.push_back(static_cast<index::RowNumber>(changes->integer(1)));
    }
    if (const auto select = proposal.keys.empty() ? std::nullopt : open.selectUnnotedKeys()) {
        for (Statement unnoted(open.connection().db(), *select); unnoted.step();)
            proposal.keys.emplace_back(unnoted.value(0));
        // The mark of an automatic rowid is no changed row.
        proposal.notedCount = proposal.keys.size() - 1;
    }
    const std::size_t keysBefore = proposal.keys.size();
    std::ranges::sort(noted);
    for (const index::RowNumber row : *rows) {
        if (std::ranges::binary_search(noted, row)) continue;
        if (std::optional<RowKey> key = open.shadows().keyOfRow(row))
            proposal.keys.push_back(std::move(*key));
    }
    const std::size_t found = proposal.foundCount = proposal.keys.size() - keysBefore;
    if (found > 1 && found >= liveRowsOf(open.manifest())) return {Proposal::Kind::ScanForMany};
    return proposal;
}

std::string planInWords(OpenIndex& open, const Condition& condition) {
    const Proposal proposal = propose(open, condition);
    if (proposal.kind == Proposal::Kind::ScanForAnything) {
        return condition.isAlways()
                   ? "scan the table, because the query requires nothing that can be looked up"
                   : "scan the table, because there is too much to look up for: " +
                         inWords(condition);
    }
    if (proposal.kind == Proposal::Kind::ScanForMany) {
        return proposal.notedCount > 0
                   ? "scan the table, because many rows have changed since the last refresh"
                   : "scan the table, because many rows meet this, or hold it where the index does "
                     "not reach: " +
                         inWords(condition) +
                         (open.paths().size() < index::Paths::mostPaths
                              ? ""
                              : "; the index has no room for more paths, and only a rebuild frees "
                                "those of deleted rows");
    }
    return fmt::format(
        "look up in the index: {}; then test {} of {} rows{}", inWords(condition),
        proposal.foundCount, liveRowsOf(open.manifest()),
        proposal.notedCount > 0
            ? fmt::format(", and {} changed since the last refresh", proposal.notedCount)
            : "");
}

} // namespace simfil::sql
