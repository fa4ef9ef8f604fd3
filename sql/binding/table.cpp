#include "sql/binding/virtual_table.hpp"

#include "sql/host/errors.hpp"

#include <bit>
#include <charconv>
#include <map>
#include <mutex>

namespace simfil::sql {
namespace {

/// A temporary view can make a table read itself.
constexpr int deepestTableNesting = 16;

/// The user data of a registered module.
struct TableBinding {
    std::shared_ptr<Connection> connection;
    const TableDefinition* definition;
};

/// Our state behind the pointer that SQLite passes to a cursor's callbacks.
struct TableCursor : sqlite3_vtab_cursor {
    std::unique_ptr<Rows> rows;
    std::vector<OwnedValue> arguments;

    sqlite3_int64 rowid = 0;
    bool atEnd = true;
};

TableCursor& cursorOf(sqlite3_vtab_cursor* cursor) { return *static_cast<TableCursor*>(cursor); }

std::vector<std::string> argumentNames(const TableDefinition& definition) {
    std::vector<std::string> names(definition.arguments.begin(),
                                   std::ranges::find(definition.arguments, nullptr));
    for (std::size_t n = 1; definition.takesParameters && n <= maxParameters; ++n) {
        names.push_back(std::to_string(n));
    }
    names.insert(names.end(), definition.options.begin(), definition.options.end());
    return names;
}

template <typename Work>
int guarded(sqlite3_vtab* table, const Work& work) noexcept {
    int& nesting = tableOf(table).connection->tableNesting();
    int code = SQLITE_OK;
    try {
        if (++nesting > deepestTableNesting) {
            fail<Fault::Limit>("{} reads a view that reads it in turn",
                               tableOf(table).definition.name);
        }
        const Session::TimedWork timed(tableOf(table).connection->session());
        work();
    } catch (...) {
        code = describeCurrentException(&table->zErrMsg);
    }
    --nesting;
    return code;
}

/// Our own statements must not change what the host sees as the last row inserted.
class KeptLastRowid {
public:
    explicit KeptLastRowid(sqlite3* db) : db_(db), rowid_(sqlite3_last_insert_rowid(db)) {}
    KeptLastRowid(const KeptLastRowid&) = delete;
    KeptLastRowid& operator=(const KeptLastRowid&) = delete;
    ~KeptLastRowid() { sqlite3_set_last_insert_rowid(db_, rowid_); }

private:
    sqlite3* db_;
    sqlite3_int64 rowid_;
};

/// The words are the module, the schema, the table, and then the arguments.
std::string visibleColumnsOf(VirtualTable& table, std::span<const char* const> words) {
    TableDefinition& definition = table.definition;
    if (definition.connect == nullptr) {
        table.visibleColumns =
            static_cast<int>(std::ranges::count(std::string_view(definition.columns), ',')) + 1;
        return definition.columns;
    }
    table.created = definition.connect(*table.connection, {words[1], words[2]}, words.subspan(3));
    const CreatedTable::Shape shape = table.created->shape();
    definition.name = (table.name = words[2]).c_str();
    definition.hasKey = shape.key && shape.key->isRowid;
    table.key = shape.key;
    table.visibleColumns = static_cast<int>(shape.columns.size());
    std::string columns;
    for (const std::string& column : shape.columns)
        columns += (columns.empty() ? "" : ", ") + column;
    return columns;
}

template <bool Creates>
int connectTable(sqlite3* db, void* data, int count, const char* const* words, sqlite3_vtab** made,
                 char** message) noexcept {
    try {
        auto table = std::make_unique<VirtualTable>();
        table->connection = static_cast<TableBinding*>(data)->connection;
        table->definition = *static_cast<TableBinding*>(data)->definition;
        std::string columns = visibleColumnsOf(*table, {words, static_cast<std::size_t>(count)});
        for (const std::string& name : argumentNames(table->definition))
            columns += fmt::format(", simfil_{} HIDDEN", name);
        if (table->definition.storesData()) columns += ", simfil_command HIDDEN";
        if (const char* name = table->definition.hiddenResult)
            columns += fmt::format(", {} HIDDEN", name);
        if (const int code =
                sqlite3_declare_vtab(db, fmt::format("CREATE TABLE x({})", columns).c_str());
            code != SQLITE_OK) {
            throw HostError(code, sqlite3_errmsg(db));
        }
        sqlite3_vtab_config(db, table->definition.safety);
        if constexpr (Creates) {
            const KeptLastRowid kept(db);
            const Session::TimedWork timed(table->connection->session());
            table->created->create();
        }
        *made = table.release();
        return SQLITE_OK;
    } catch (...) {
        return describeCurrentException(message);
    }
}

int runCommand(sqlite3_vtab* base, int count, sqlite3_value** values,
               sqlite3_int64* rowid) noexcept {
    return guarded(base, [&] {
        const VirtualTable& table = tableOf(base);
        if (count == 1 || !isNull(values[0]) || isNull(values[count - 1])) {
            fail<Fault::Usage>("'{0}' has no rows of its own to write; it takes INSERT INTO "
                               "{1}(simfil_command) VALUES (..)",
                               excerpt(table.name, 200), quoteIdentifier(table.name));
        }
        *rowid = sqlite3_last_insert_rowid(table.connection->db());
        const KeptLastRowid kept(table.connection->db());
        table.created->run(bytesOf(values[count - 1]), values[2]);
    });
}

[[noreturn]] void failMissingArgument(const TableDefinition& definition, std::size_t index) {
    fail<Fault::Usage>(
        "{}() lacks its argument {} ({}); give it in the call, not under OR; after CROSS JOIN or "
        "LEFT JOIN, a table cannot give arguments to a function before it",
        definition.name, index + 1, argumentNames(definition)[index]);
}

void checkArguments(const TableDefinition& definition, unsigned given) {
    const auto count = static_cast<std::size_t>(std::countr_one(given));
    // The column after the last parameter takes commands.
    if (definition.storesData() && given >> (definition.requiredArguments + maxParameters) != 0) {
        fail<Fault::Usage>("too many arguments for {}(), which takes at most {} parameters",
                           definition.name, maxParameters);
    }
    if (count < definition.requiredArguments || given >> count != 0)
        failMissingArgument(definition, count);
}

/// Gives the key as SQL compares it with an INTEGER column, or nothing where only that comparison
/// can tell.
std::optional<std::int64_t> keyOf(sqlite3_value* given) {
    // sqlite3_value_numeric_type would change the host's value, and recent hosts crash on a copy.
    const HostValue source = hostValueOf(given);
    if (source.type != HostValue::Type::Text) return source.number.whole();
    std::int64_t key = 0;
    const char* end = std::to_address(source.bytes.end());
    const auto [stop, error] = std::from_chars(std::to_address(source.bytes.begin()), end, key);
    return error == std::errc() && stop == end ? std::optional(key) : std::nullopt;
}

/// No value of a REAL column above the result is at most the given one, as SQL compares them.
double upperBoundOf(sqlite3_value* given) {
    constexpr double unbounded = std::numeric_limits<double>::infinity();
    const HostValue source = hostValueOf(given);
    if (source.type == HostValue::Type::Null) return -unbounded;
    if (source.type == HostValue::Type::Number) return source.number.real();
    // Any other text, and any BLOB, sorts above all numbers. SQLite may round a little otherwise.
    const bool isPlainNumber =
        source.type == HostValue::Type::Text &&
        source.bytes.find_first_not_of("0123456789.") == std::string_view::npos &&
        std::ranges::count(source.bytes, '.') <= 1 &&
        source.bytes.find_first_not_of('.') != std::string_view::npos;
    return isPlainNumber ? sqlite3_value_double(given) * (1 + 1e-12) : unbounded;
}

double leastUpperBound(SqlArguments bounds) {
    double least = std::numeric_limits<double>::infinity();
    for (sqlite3_value* bound : bounds) least = std::min(least, upperBoundOf(bound));
    return least;
}

KeyRequest keyRequestOf(const char* plan, SqlArguments values,
                        std::array<KeyRequest::Bound, KeyRequest::mostBounds>& bounds) {
    if (plan == nullptr) return {};
    for (std::size_t i = 0; i < values.size(); ++i)
        bounds[i] = {keyComparisons[static_cast<std::size_t>(plan[i + 1] - '0')].second, values[i]};
    return {static_cast<KeyRequest::Order>(plan[0] - '0'), std::span(bounds).first(values.size())};
}

int filterRows(sqlite3_vtab_cursor* base, int given, const char* plan, int count,
               sqlite3_value** values) noexcept {
    return guarded(base->pVtab, [&] {
        TableCursor& cursor = cursorOf(base);
        const TableDefinition& definition = tableOf(base->pVtab).definition;
        const unsigned all = static_cast<unsigned>(given) & (withoutArguments - 1);
        const unsigned plain = definition.options.empty() ? all : all & ((1U << firstOption) - 1);
        const SqlArguments arguments(values, static_cast<std::size_t>(std::popcount(plain)));
        std::array<sqlite3_value*, mostOptions> options{};
        for (std::size_t i = 0, next = arguments.size(); i < definition.options.size(); ++i)
            options[i] = (all >> (firstOption + i) & 1U) != 0 ? values[next++] : nullptr;

        cursor.atEnd = true;
        tableOf(base->pVtab).connection->session().checkStatementTime();
        cursor.rowid = 0;
        if ((static_cast<unsigned>(given) & withoutArguments) == 0)
            checkArguments(definition, plain);
        cursor.rows->wantOptions(options);
        cursor.rows->setColumnsNeeded(static_cast<unsigned>(given) >> firstColumnBit);
        const SqlArguments narrowing(values + std::popcount(all), values + count);
        std::array<KeyRequest::Bound, KeyRequest::mostBounds> bounds;
        if (tableOf(base->pVtab).created) {
            cursor.rows->wantKeys(keyRequestOf(plan, narrowing, bounds));
        } else if (definition.risingColumn) {
            cursor.rows->wantAtMost(leastUpperBound(narrowing));
        } else {
            cursor.rows->wantKey(narrowing.empty() ? std::nullopt : keyOf(narrowing.back()));
        }

        if (!cursor.rows->keepsArguments()) {
            cursor.arguments.clear();
            cursor.arguments.reserve(arguments.size());
            for (sqlite3_value* argument : arguments) {
                cursor.arguments.push_back(copyOf(argument));
            }
        }
        cursor.atEnd = !cursor.rows->start(arguments) || !cursor.rows->next();
    });
}

int nextRow(sqlite3_vtab_cursor* base) noexcept {
    return guarded(base->pVtab, [&] {
        tableOf(base->pVtab).connection->session().checkStatementTime();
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

        if (argument < cursor.arguments.size()) {
            return Result(context).copy(cursor.arguments[argument].get());
        }
        cursor.rows->argument(argument, Result(context));
    });
}

constexpr sqlite3_module tableModule = [] {
    sqlite3_module module{};
    module.xConnect = connectTable<false>;
    module.xBestIndex = choosePlan;
    module.xDisconnect = [](sqlite3_vtab* table) {
        delete &tableOf(table);
        return SQLITE_OK;
    };
    module.xOpen = [](sqlite3_vtab* table, sqlite3_vtab_cursor** made) {
        return guarded(table, [&] {
            const VirtualTable& own = tableOf(table);
            auto cursor = std::make_unique<TableCursor>();
            cursor->rows = own.created ? own.created->open() : own.definition.open(*own.connection);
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

/// What was found goes into the message, and only a failure to look is an error.
int checkIntegrity(sqlite3_vtab* table, const char*, const char*, int, char** message) noexcept {
    return guarded(table, [&] {
        try {
            tableOf(table).created->check();
        } catch (const Error& error) {
            if (error.fault() != Fault::Damage && error.fault() != Fault::Usage) throw;
            *message = sqlite3_mprintf("simfil: %s", error.what());
            if (*message == nullptr) throw std::bad_alloc();
        }
    });
}

/// Version 4 of a module came with SQLite 3.44, and older headers lack its last member.
struct ModuleOfVersion4 : sqlite3_module {
#if SQLITE_VERSION_NUMBER < 3'044'000
    decltype(&checkIntegrity) xIntegrity;
#endif
};

ModuleOfVersion4 createdTableModule(const TableDefinition& definition) {
    ModuleOfVersion4 module{};
    static_cast<sqlite3_module&>(module) = tableModule;
    module.iVersion = 4;
    module.xIntegrity = definition.storesData() ? checkIntegrity : nullptr;
    module.xCreate = connectTable<true>;
    module.xUpdate = definition.storesData() ? runCommand : nullptr;
    module.xShadowName = definition.isShadow;
    module.xRename = [](sqlite3_vtab* table, const char* name) {
        return guarded(table, [&] { tableOf(table).created->rename(name); });
    };
    module.xDestroy = [](sqlite3_vtab* table) {
        const int code = guarded(table, [&] { tableOf(table).created->destroy(); });
        if (code == SQLITE_OK) delete &tableOf(table);
        return code;
    };
    return module;
}

/// SQLite still calls through a module after it has released the module's data.
const sqlite3_module* lastingModuleFor(const TableDefinition& definition) {
    if (definition.connect == nullptr) return &tableModule;
    static std::mutex mutex;
    static auto& modules = *new std::map<const TableDefinition*, ModuleOfVersion4>;
    const std::scoped_lock lock(mutex);
    return &modules.try_emplace(&definition, createdTableModule(definition)).first->second;
}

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
    const int code =
        sqlite3_create_module_v2(connection->db(), definition.name, lastingModuleFor(definition),
                                 new TableBinding{connection, &definition}, release);
    if (code != SQLITE_OK) {
        throw HostError(code, fmt::format("cannot register {}: {}", definition.name,
                                          sqlite3_errmsg(connection->db()))
                                  .c_str());
    }
}

} // namespace simfil::sql
