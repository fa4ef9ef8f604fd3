#include "sql/binding/table.hpp"

#include "sql/host/errors.hpp"

#include <bit>

namespace simfil::sql {
namespace {

constexpr std::size_t mostArguments = 3 + maxParameters;
/// A temporary view can make a table read itself.
constexpr int deepestTableNesting = 16;

struct TableBinding {
    std::shared_ptr<Connection> connection;
    const TableDefinition* definition;
};

struct Table : sqlite3_vtab {
    TableBinding binding;
    int visibleColumns = 0;
};

struct FreeValue {
    void operator()(sqlite3_value* value) const { sqlite3_value_free(value); }
};

struct TableCursor : sqlite3_vtab_cursor {
    std::unique_ptr<Rows> rows;
    std::vector<std::unique_ptr<sqlite3_value, FreeValue>> arguments;
    std::size_t argumentCount = 0;
    sqlite3_int64 rowid = 0;
    bool atEnd = true;
};

Table& tableOf(sqlite3_vtab* table) { return *static_cast<Table*>(table); }
TableCursor& cursorOf(sqlite3_vtab_cursor* cursor) { return *static_cast<TableCursor*>(cursor); }

std::vector<std::string> argumentNames(const TableDefinition& definition) {
    std::vector<std::string> names(definition.arguments.begin(),
                                   std::ranges::find(definition.arguments, nullptr));
    for (std::size_t n = 1; definition.takesParameters && n <= maxParameters; ++n) {
        names.push_back(std::to_string(n));
    }
    return names;
}

template <typename Work>
int guarded(sqlite3_vtab* table, const Work& work) noexcept {
    int& nesting = tableOf(table).binding.connection->tableNesting();
    int code = SQLITE_OK;
    try {
        if (++nesting > deepestTableNesting) {
            fail<Fault::Limit>("{} reads a view that reads it in turn",
                               tableOf(table).binding.definition->name);
        }
        work();
    } catch (...) {
        code = describeCurrentException(&table->zErrMsg);
    }
    --nesting;
    return code;
}

int connectTable(sqlite3* db, void* data, int, const char* const*, sqlite3_vtab** made,
                 char** message) noexcept {
    try {
        auto table = std::make_unique<Table>();
        table->binding = *static_cast<TableBinding*>(data);
        const TableDefinition& definition = *table->binding.definition;
        std::string columns = definition.columns;
        table->visibleColumns = static_cast<int>(std::ranges::count(columns, ',')) + 1;
        for (const std::string& name : argumentNames(definition)) {
            columns += fmt::format(", simfil_{} HIDDEN", name);
        }
        if (const int code =
                sqlite3_declare_vtab(db, fmt::format("CREATE TABLE x({})", columns).c_str());
            code != SQLITE_OK) {
            return code;
        }
        sqlite3_vtab_config(db, definition.safety);
        *made = table.release();
        return SQLITE_OK;
    } catch (...) {
        return describeCurrentException(message);
    }
}

/// SQLite honours `omit` only for the first sixteen constraints, and a call's arguments come last.
/// It would compare the others with their hidden columns, which a NULL argument can never pass.
/// Each constraint carries the link to its term, so they can trade places.
void moveArgumentsForward(sqlite3_index_info* plan, int firstHiddenColumn) {
    constexpr int mostOmitted = 16;
    if (plan->nConstraint <= mostOmitted) return;
    const std::span all(plan->aConstraint, static_cast<std::size_t>(plan->nConstraint));
    const auto isArgument = [&](const auto& constraint) {
        return constraint.op == SQLITE_INDEX_CONSTRAINT_EQ &&
               constraint.iColumn >= firstHiddenColumn;
    };
    auto free = all.begin();
    for (auto& late : all.subspan(mostOmitted)) {
        free = std::find_if_not(free, all.begin() + mostOmitted, isArgument);
        if (isArgument(late) && free != all.begin() + mostOmitted) std::swap(late, *free);
    }
}

/// The plan's number has a bit for each argument that was given; `filter` receives them in order,
/// and after them any key.
int choosePlan(sqlite3_vtab* table, sqlite3_index_info* plan) noexcept {
    std::array<int, mostArguments> constraintFor{};
    unsigned given = 0;
    unsigned usable = 0;
    int keyConstraint = -1;
    const TableDefinition& definition = *tableOf(table).binding.definition;
    moveArgumentsForward(plan, tableOf(table).visibleColumns);
    for (int i = 0; i < plan->nConstraint; ++i) {
        const auto& constraint = plan->aConstraint[i];
        const int argument = constraint.iColumn - tableOf(table).visibleColumns;
        if (constraint.op != SQLITE_INDEX_CONSTRAINT_EQ) continue;
        if (definition.hasKey && constraint.iColumn == 0 && constraint.usable != 0) {
            keyConstraint = i;
        }
        if (argument < 0) continue;
        given |= 1U << argument;
        if (constraint.usable == 0) continue;
        // Of two constraints on one column the call's own comes last; SQLite checks the other.
        int& chosen = constraintFor[static_cast<std::size_t>(argument)];
        if ((usable >> argument & 1U) == 0 ||
            constraint.iTermOffset > plan->aConstraint[chosen].iTermOffset)
            chosen = i;
        usable |= 1U << argument;
    }
    // An argument comes from a table that this plan puts later in the join.
    if (given != usable) return SQLITE_CONSTRAINT;
    plan->idxNum = static_cast<int>(usable);
    // This plan ends in an error. It is the cheapest so that SQLite does not take arguments from
    // the branches of an OR instead: it would merge their rows by rowid.
    if (static_cast<std::size_t>(std::countr_one(usable)) < definition.requiredArguments) {
        plan->estimatedCost = 1;
        plan->estimatedRows = 1;
        return SQLITE_OK;
    }
    int position = 0;
    for (std::size_t argument = 0; argument < mostArguments; ++argument) {
        if ((usable >> argument & 1U) != 0) {
            plan->aConstraintUsage[constraintFor[argument]] = {++position, 1};
        }
    }
    if (keyConstraint >= 0) plan->aConstraintUsage[keyConstraint] = {++position, 0};

    // A file or a layer is too costly to read again for each row of another table.
    const bool readsStorage = definition.safety == SQLITE_VTAB_DIRECTONLY && keyConstraint < 0;
    plan->estimatedCost = readsStorage ? 1e8 : 10;
    plan->estimatedRows = readsStorage ? 10'000 : 10;
    return SQLITE_OK;
}

[[noreturn]] void failMissingArgument(const TableDefinition& definition, std::size_t index) {
    fail<Fault::Usage>(
        "{}() lacks its argument {} ({}); give it in the call, not under OR; after CROSS JOIN or "
        "LEFT JOIN, a table cannot give arguments to a function before it",
        definition.name, index + 1, argumentNames(definition)[index]);
}

void checkArguments(const TableDefinition& definition, unsigned given) {
    const auto count = static_cast<std::size_t>(std::countr_one(given));
    if (count < definition.requiredArguments || given >> count != 0)
        failMissingArgument(definition, count);
}

/// As SQL compares it with an INTEGER column. Nothing where only that comparison can tell.
std::optional<std::int64_t> keyOf(sqlite3_value* given) {
    const std::unique_ptr<sqlite3_value, FreeValue> copy(sqlite3_value_dup(given));
    if (!copy) throw std::bad_alloc();
    sqlite3_value_numeric_type(copy.get());
    return hostValueOf(copy.get()).number.whole();
}

int filterRows(sqlite3_vtab_cursor* base, int given, const char*, int count,
               sqlite3_value** values) noexcept {
    return guarded(base->pVtab, [&] {
        TableCursor& cursor = cursorOf(base);
        const SqlArguments arguments(
            values, static_cast<std::size_t>(std::popcount(static_cast<unsigned>(given))));

        cursor.atEnd = true;
        cursor.rowid = 0;
        checkArguments(*tableOf(base->pVtab).binding.definition, static_cast<unsigned>(given));
        cursor.rows->wantKey(std::ssize(arguments) < count ? keyOf(values[count - 1])
                                                           : std::nullopt);
        cursor.argumentCount = arguments.size();
        if (!cursor.rows->keepsArguments()) {
            cursor.arguments.clear();
            cursor.arguments.reserve(arguments.size());
            for (sqlite3_value* argument : arguments) {
                if (!cursor.arguments.emplace_back(sqlite3_value_dup(argument))) {
                    throw std::bad_alloc();
                }
            }
        }
        cursor.atEnd = !cursor.rows->start(arguments) || !cursor.rows->next();
    });
}

int nextRow(sqlite3_vtab_cursor* base) noexcept {
    return guarded(base->pVtab, [&] {
        ++cursorOf(base).rowid;
        cursorOf(base).atEnd = !cursorOf(base).rows->next();
    });
}

int readColumn(sqlite3_vtab_cursor* base, sqlite3_context* context, int index) noexcept {
    return guarded(base->pVtab, [&] {
        const TableCursor& cursor = cursorOf(base);
        const int visible = tableOf(base->pVtab).visibleColumns;
        if (index < visible) return cursor.rows->column(index, Result(context));
        const auto argument = static_cast<std::size_t>(index - visible);
        // A condition under OR would find it NULL, and silently match nothing.
        const TableDefinition& definition = *tableOf(base->pVtab).binding.definition;
        if (argument >= cursor.argumentCount && argument < definition.arguments.size() &&
            definition.arguments[argument] != nullptr) {
            failMissingArgument(definition, argument);
        }
        if (argument < cursor.arguments.size()) {
            return Result(context).copy(cursor.arguments[argument].get());
        }
        cursor.rows->argument(argument, Result(context));
    });
}

constexpr sqlite3_module tableModule = [] {
    sqlite3_module module{};
    module.xConnect = connectTable;
    module.xBestIndex = choosePlan;
    module.xDisconnect = [](sqlite3_vtab* table) {
        delete &tableOf(table);
        return SQLITE_OK;
    };
    module.xOpen = [](sqlite3_vtab* table, sqlite3_vtab_cursor** made) {
        return guarded(table, [&] {
            const TableBinding& binding = tableOf(table).binding;
            auto cursor = std::make_unique<TableCursor>();
            cursor->rows = binding.definition->open(*binding.connection);
            *made = cursor.release();
        });
    };
    module.xClose = [](sqlite3_vtab_cursor* cursor) {
        delete &cursorOf(cursor);
        return SQLITE_OK;
    };
    module.xFilter = filterRows;
    module.xNext = nextRow;
    module.xEof = [](sqlite3_vtab_cursor* cursor) { return cursorOf(cursor).atEnd ? 1 : 0; };
    module.xColumn = readColumn;
    module.xRowid = [](sqlite3_vtab_cursor* cursor, sqlite3_int64* rowid) {
        return guarded(cursor->pVtab,
                       [&] { *rowid = cursorOf(cursor).rows->rowid(cursorOf(cursor).rowid); });
    };
    return module;
}();

} // namespace

bool ListedRows::start(SqlArguments arguments) {
    rows_ = list(arguments);
    current_ = SIZE_MAX;
    return true;
}

void ListedRows::column(int index, const Result& result) {
    const Cell& cell = rows_[current_][static_cast<std::size_t>(index)];
    if (const auto* integer = std::get_if<std::int64_t>(&cell)) result.integer(*integer);
    if (const auto* real = std::get_if<double>(&cell)) result.real(*real);
    if (const auto* text = std::get_if<std::string>(&cell)) result.text(*text);
    if (const auto* json = std::get_if<Json>(&cell)) result.json(json->text);
}

void registerTable(const std::shared_ptr<Connection>& connection,
                   const TableDefinition& definition) {
    const auto release = [](void* binding) { delete static_cast<TableBinding*>(binding); };
    const int code = sqlite3_create_module_v2(connection->db(), definition.name, &tableModule,
                                              new TableBinding{connection, &definition}, release);
    if (code != SQLITE_OK) {
        throw HostError(code, fmt::format("cannot register {}: {}", definition.name,
                                          sqlite3_errmsg(connection->db()))
                                  .c_str());
    }
}

} // namespace simfil::sql
