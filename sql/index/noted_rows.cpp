#include "sql/index/noted_rows.hpp"

namespace simfil::sql {

std::optional<NotedRows> readNotedRows(OpenIndex& open, std::uint64_t most) {
    NotedRows noted;
    for (const StatementUse changes(open.shadows().kept(
             "SELECT c.key, r.id FROM {changes} c LEFT JOIN {rows} r ON r.key = c.key"));
         changes->step();) {
        if (++noted.count > most) return std::nullopt;
        noted.keys.emplace_back(changes->value(0));
        if (changes->integer(1) != 0)
            noted.numbers.push_back(static_cast<index::RowNumber>(changes->integer(1)));
    }
    std::ranges::sort(noted.numbers);
    if (const auto select = noted.keys.empty() ? std::nullopt : selectUnnotedKeys(open)) {
        for (const auto unnoted = open.statements().lend(*select); unnoted->step();)
            noted.keys.emplace_back(unnoted->value(0));
        noted.count = noted.keys.size() - 1;
    }
    return noted;
}

std::optional<std::string> selectUnnotedKeys(OpenIndex& open) {
    const IndexedTable& table = open.table();
    ShadowTables& shadows = open.shadows();
    if (!table.isKeyRowid ||
        !StatementUse(shadows.kept("SELECT 1 FROM {changes} WHERE key = -1"))->step())
        return std::nullopt;
    // An automatic rowid lies above all rows that have not changed since they were indexed.
    const std::string isUnnoted = fmt::format("NOT EXISTS (SELECT 1 FROM {} c WHERE c.key = +{})",
                                              shadows.nameOf("changes"), table.keyColumn());
    return fmt::format(
        "SELECT {0} FROM {1} t WHERE {2} AND {0} > coalesce((SELECT {0} FROM {1} t WHERE {2} AND "
        "EXISTS (SELECT 1 FROM {3} r WHERE r.key = +{0}) ORDER BY 1 DESC LIMIT 1), -1e19)",
        table.keyColumn(), table.name.quoted(), isUnnoted, shadows.nameOf("rows"));
}

std::uint64_t schemaMark(OpenIndex& open) {
    const std::optional<std::int64_t> version =
        pragmaNumber(open.db(), open.name().schema, "schema_version");
    return version ? std::uint64_t{static_cast<std::uint32_t>(*version)} + 1 : 0;
}

bool isProvenToHaveLostNone(OpenIndex& open, bool hasNotedRows) {
    const std::uint64_t proven = open.manifest().provenSchema;
    if (proven == 0 || open.canLoseRowsUnnoticed()) return false;
    // A unique index may have come and gone since. A write that lost a row to it has noted another,
    // unless the triggers are those of format 1.
    return (!hasNotedRows && !open.manifest().hasRowsOfFormat1()) || proven == schemaMark(open);
}

bool hasLostNoRows(OpenIndex& open) {
    const IndexedTable& table = open.table();
    const std::optional<std::string> unnoted = selectUnnotedKeys(open);
    const auto counts = open.statements().lend(
        fmt::format("SELECT (SELECT count(*) FROM {0}) - (SELECT count(*) FROM {0} t WHERE {1}) - "
                    "(SELECT count(*) FROM ({2})) "
                    "- (SELECT count(*) FROM {3} c CROSS JOIN {0} t WHERE {4}) "
                    "+ (SELECT count(*) FROM {3} c CROSS JOIN {5} r WHERE r.key = c.key)",
                    table.name.quoted(), table.isKeyNullable ? table.keyColumn() + " IS NULL" : "0",
                    unnoted.value_or("SELECT 1 WHERE 0"), open.shadows().nameOf("changes"),
                    table.keyIs("c.key"), open.shadows().nameOf("rows")));
    return counts->step() && std::cmp_equal(counts->integer(0), open.manifest().liveRowCount());
}

} // namespace simfil::sql
