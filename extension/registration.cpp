// The whole SQL surface. Names, argument order and columns are permanent once released.
#include "extension/registration.hpp"

#include "sql/functions/functions.hpp"
#include "sql/host/statement.hpp"
#include "sql/tables/file_options.hpp"
#include "sql/tables/tables.hpp"

namespace simfil {
namespace {

using namespace sql;

constexpr int pure = SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS;
/// A parameter with the JSON subtype is a JSON value.
constexpr int readsSubtype = SQLITE_SUBTYPE;
constexpr int mostQueryArguments = 2 + maxParameters;
constexpr const char* queryParameters = "json, query[, $1 to $9]";

constexpr auto functions = std::to_array<FunctionDefinition>({
    {"simfil_match", queryParameters, 2, mostQueryArguments, pure | readsSubtype,
     scalarFunction<matchFunction>},
    {"simfil_value", queryParameters, 2, mostQueryArguments, pure | readsSubtype | setsSubtype,
     scalarFunction<valueFunction>},
    {"simfil_array", queryParameters, 2, mostQueryArguments, pure | readsSubtype | setsSubtype,
     scalarFunction<arrayFunction>},
    {"simfil_replace", "json, query, expression[, $1 to $9]", 3, mostQueryArguments + 1,
     pure | readsSubtype | setsSubtype, scalarFunction<replaceFunction>},
    {"simfil_set", "json, query, value[, $1 to $9]", 3, mostQueryArguments + 1,
     pure | readsSubtype | setsSubtype, scalarFunction<setFunction>},
    {"simfil_remove", queryParameters, 2, mostQueryArguments, pure | readsSubtype | setsSubtype,
     scalarFunction<removeFunction>},
    {"simfil_lint", "query", 1, 1, pure | setsSubtype, scalarFunction<lintFunction>},
    {"simfil_diagnose", queryParameters, 2, mostQueryArguments, pure | readsSubtype | setsSubtype,
     aggregateFunction<makeDiagnose>},
    {"simfil_plan", "source, query[, $1 to $9]", 2, mostQueryArguments,
     SQLITE_DIRECTONLY | readsSubtype, scalarFunction<planFunction>},
    {"simfil_json", "x[, format]", 1, 2, pure | setsSubtype, scalarFunction<jsonFunction>},
    {"simfil_json_error", "x[, format]", 1, 2, pure, scalarFunction<jsonErrorFunction>},
    {"simfil_query_error", "query", 1, 1, pure, scalarFunction<queryErrorFunction>},
    {"simfil_rule", "rule[, dialect]", 1, 2, pure, scalarFunction<ruleFunction>},
    {"simfil_collect", "feature", 1, 1, pure | setsSubtype, aggregateFunction<makeCollect>},
    {"simfil_save_layer", "layer, feature", 2, 2, SQLITE_DIRECTONLY,
     aggregateFunction<makeSaveLayer>},
    {"simfil_union", "geometry", 1, 1, pure | setsSubtype, aggregateFunction<makeUnion>},
    {"simfil_svg", "feature[, label[, value]]", 1, 3, pure, aggregateFunction<makeSvg>},
    {"simfil_gpkg", "geometry[, srs_id]", 1, 2, pure, scalarFunction<gpkgFunction>},
    {"simfil_limit", "name[, value]", 1, 2, SQLITE_DIRECTONLY, scalarFunction<limitFunction>},
    {"simfil_debug", "", 0, 0, SQLITE_INNOCUOUS, scalarFunction<debugFunction>},
});

/// GDAL and SpatiaLite have their own, which stay.
constexpr auto triggerFunctions = std::to_array<FunctionDefinition>({
    {"ST_MinX", "geometry", 1, 1, pure, scalarFunction<minXFunction>},
    {"ST_MinY", "geometry", 1, 1, pure, scalarFunction<minYFunction>},
    {"ST_MaxX", "geometry", 1, 1, pure, scalarFunction<maxXFunction>},
    {"ST_MaxY", "geometry", 1, 1, pure, scalarFunction<maxYFunction>},
    {"ST_IsEmpty", "geometry", 1, 1, pure, scalarFunction<isEmptyFunction>},
});

/// This is registered last, so a connection that has it has everything.
constexpr FunctionDefinition version{
    "simfil_version", "", 0, 0, pure, scalarFunction<versionFunction>};

constexpr auto tables = std::to_array<TableDefinition>({
    {"simfil_each",
     "key, value, type, fullkey",
     {"json", "query"},
     2,
     true,
     SQLITE_VTAB_INNOCUOUS,
     openEach},
    {.name = "simfil_read",
     .columns = "doc, file, format, line INTEGER",
     .arguments = {"path", "query"},
     .requiredArguments = 1,
     .takesParameters = true,
     .safety = SQLITE_VTAB_DIRECTONLY,
     .open = openRead,
     .options = fileOptionNames,
     .hiddenResult = "error"},
    {.name = "simfil_slurp",
     .columns = "key, value, type, fullkey",
     .arguments = {"path", "query"},
     .requiredArguments = 2,
     .takesParameters = true,
     .safety = SQLITE_VTAB_DIRECTONLY,
     .open = openSlurp,
     .options = fileOptionNames},
    {"simfil_features",
     "fid INTEGER, feature",
     {"layer", "query"},
     1,
     true,
     SQLITE_VTAB_DIRECTONLY,
     openFeatures,
     true},
    {.name = "simfil_nearest",
     .columns = "fid INTEGER, feature, distance REAL",
     .arguments = {"layer", "geometry", "query"},
     .requiredArguments = 2,
     .takesParameters = true,
     .safety = SQLITE_VTAB_DIRECTONLY,
     .open = openNearest,
     .risingColumn = 2},
    {"simfil_describe",
     "path, types, rows INTEGER, min, max, example",
     {"table", "column"},
     1,
     false,
     SQLITE_VTAB_DIRECTONLY,
     openDescribe},
    {"simfil_complete",
     "text, kind, start INTEGER",
     {"json", "query", "position"},
     2,
     false,
     SQLITE_VTAB_INNOCUOUS,
     openComplete},
    {"simfil_trace",
     "name, calls INTEGER, micros INTEGER, results",
     {"json", "query"},
     2,
     true,
     SQLITE_VTAB_INNOCUOUS,
     openTrace},
    {"simfil_explain",
     "address INTEGER, opcode, operands, summary",
     {"query"},
     1,
     false,
     SQLITE_VTAB_INNOCUOUS,
     openExplain},
    {"simfil_functions",
     "name, signature, summary, example",
     {},
     0,
     false,
     SQLITE_VTAB_INNOCUOUS,
     openFunctions},
    {"simfil_index",
     nullptr,
     {"query"},
     1,
     true,
     SQLITE_VTAB_INNOCUOUS,
     nullptr,
     false,
     {},
     connectIndex,
     isIndexShadow},
    {.name = "simfil_table",
     .columns = nullptr,
     .arguments = {"json"},
     .requiredArguments = 1,
     .takesParameters = true,
     .safety = SQLITE_VTAB_INNOCUOUS,
     .open = nullptr,
     .connect = connectUnpackingTable},
});

} // namespace

void registerAll(sqlite3* db) {
    // Functions cannot be replaced while a statement runs, as load_extension() does.
    if (Statement::compiles(db, "SELECT simfil_version()")) return;
    const auto connection = std::make_shared<Connection>(db);
    for (const FunctionDefinition& function : functions) registerFunction(connection, function);
    for (const FunctionDefinition& function : triggerFunctions) {
        if (!Statement::compiles(db, fmt::format("SELECT {}(NULL)", function.name).c_str())) {
            registerFunction(connection, function);
        }
    }
    for (const TableDefinition& table : tables) registerTable(connection, table);
    registerFunction(connection, version);
    // This clears the error of the probes above, which sqlite3_open would return for an automatic
    // extension. A SELECT would not do: in newer SQLite it fails while the file cannot be read.
    sqlite3_exec(db, "", nullptr, nullptr, nullptr);
}

} // namespace simfil
