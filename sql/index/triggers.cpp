#include "sql/index/triggers.hpp"

namespace simfil::sql {

namespace {

/// Noted rows are tested by every query, and indexing a few at a time costs more for each.
constexpr int notedRowsPerRefresh = 128;

/// The first is the one whose SQL names the column.
constexpr std::array triggerEvents{"update", "insert", "delete", "before_update", "before_insert"};

TableName triggerName(const TableName& index, std::string_view event) {
    return {index.schema, fmt::format("{}_{}", index.table, event)};
}

std::optional<std::string> firstColumnOfOld(std::string_view sql) {
    const std::vector<std::string_view> tokens = sqlTokensOf(sql);
    const auto old = std::ranges::search(tokens, std::array<std::string_view, 2>{"old", "."});
    return old.end() != tokens.end() ? std::optional(unquoted(*old.end())) : std::nullopt;
}

} // namespace

void createTriggers(sqlite3* db, const TableName& index, const IndexedTable& table, bool isManual) {
    const std::string changes = quoteIdentifier(index.table + "_changes");
    const std::string key = quoteIdentifier(table.key);
    // Unlike OR IGNORE, an upsert is not overridden by the conflict clause of the user's statement.
    const auto noteIf = [&](std::string_view row, std::string_view condition) {
        return fmt::format("  INSERT INTO {0} SELECT {1}.{2} WHERE {3} ON CONFLICT DO NOTHING;\n",
                           changes, row, key, condition);
    };
    const auto note = [&](std::string_view row) {
        return noteIf(row, fmt::format("{}.{} IS NOT NULL", row, key));
    };
    const auto refreshWith = [&](std::string_view deleted) {
        return isManual
                   ? ""
                   : fmt::format(
                         "  INSERT INTO {}(simfil_command, key) SELECT 'refresh', {} WHERE (SELECT "
                         "count(*) FROM {}) >= {};\n",
                         quoteIdentifier(index.table), deleted, changes, notedRowsPerRefresh);
    };
    const std::string refresh = refreshWith("NULL");
    const auto create = [&](std::string event, std::string_view when, const std::string& body) {
        const std::string name = triggerName(index, event).quoted();
        std::ranges::replace(event, '_', ' ');
        execute(db, fmt::format("CREATE TRIGGER {} {}{} ON {}{} BEGIN\n{}END", name,
                                event.starts_with("before") ? "" : "after ", event,
                                quoteIdentifier(table.name.table), when, body));
    };
    const std::string ifChanged = fmt::format(
        "\nWHEN old.{0} IS NOT new.{0} COLLATE BINARY OR old.{1} IS NOT new.{1} COLLATE BINARY",
        quoteIdentifier(table.column), key);
    // Other triggers, cascades and RETURNING may read the index, or end the statement, between the
    // write and our AFTER trigger. They may also refresh it, so the key is noted on both sides.
    create("before_insert", "", refresh + note("new"));
    // UPDATE OR REPLACE of any column can delete other rows, so it must leave some row noted.
    create("before_update", fmt::format("{} OR NOT EXISTS (SELECT 1 FROM {})", ifChanged, changes),
           refresh + note("new"));
    create("insert", "", note("new"));
    create("update", ifChanged, note("old") + note("new"));
    // In a full database the refresh retires the row itself, and then there is nothing to note.
    create("delete", "",
           refreshWith("old." + key) +
               noteIf("old", fmt::format("EXISTS (SELECT 1 FROM {} r WHERE r.key = +old.{})",
                                         quoteIdentifier(index.table + "_rows"), key)));
}

void dropTriggers(sqlite3* db, const TableName& index) {
    for (const char* event : triggerEvents)
        execute(db, "DROP TRIGGER IF EXISTS " + triggerName(index, event).quoted());
}

std::optional<TriggerTarget> findTriggers(sqlite3* db, const TableName& index) {
    std::optional<TriggerTarget> target;
    for (const std::string_view event : triggerEvents) {
        Statement stored(db,
                         fmt::format("SELECT tbl_name, sql FROM {}.sqlite_master WHERE type = "
                                     "'trigger' AND name = ? COLLATE NOCASE",
                                     quoteIdentifier(index.schema)),
                         {triggerName(index, event).table});
        if (!stored.step() || (target && !equalsIgnoringCase(target->table, stored.text(0))))
            return std::nullopt;
        if (target) continue;
        const auto column = firstColumnOfOld(stored.text(1));
        if (!column) return std::nullopt;
        target = {stored.text(0), *column};
    }
    return target;
}

} // namespace simfil::sql
