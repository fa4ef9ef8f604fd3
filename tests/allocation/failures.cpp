// Makes each allocation of a statement fail in turn. This is a program of its own because it
// replaces operator new, which would blind AddressSanitizer to some mistakes in other tests.
#include "support/catch.hpp"
#include "support/database.hpp"

#include <cstdlib>
#include <new>

namespace {

/// The allocation that brings it to zero fails; none does while it is below zero.
long allocationsLeft = -1;
sqlite3_mem_methods usualMethods;

bool failsNow() {
    if (allocationsLeft < 0) return false;
    return allocationsLeft-- == 0;
}

void hookSqliteAllocator() {
    sqlite3_shutdown();
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &usualMethods);
    sqlite3_mem_methods methods = usualMethods;
    methods.xMalloc = [](int size) { return failsNow() ? nullptr : usualMethods.xMalloc(size); };
    methods.xRealloc = [](void* memory, int size) {
        return failsNow() ? nullptr : usualMethods.xRealloc(memory, size);
    };
    sqlite3_config(SQLITE_CONFIG_MALLOC, &methods);
    sqlite3_config(SQLITE_CONFIG_LOOKASIDE, 0, 0);
}

/// Runs the statement with that allocation failing, and makes none of its own meanwhile.
int runFailing(const Database& db, const char* sql, long failing, bool& hasFailed) {
    sqlite3_stmt* statement = nullptr;
    REQUIRE(sqlite3_prepare_v2(db.handle(), sql, -1, &statement, nullptr) == SQLITE_OK);
    allocationsLeft = failing;
    while (sqlite3_step(statement) == SQLITE_ROW) {
    }
    const int code = sqlite3_finalize(statement);
    hasFailed = allocationsLeft < 0;
    allocationsLeft = -1;
    return code;
}

constexpr const char* tables = R"sql(
    CREATE TABLE t(doc);
    INSERT INTO t VALUES ('{"name":"a long name with a \"quote\"","v":[3,1,2],"geometry":{"type":"Point","coordinates":[1,2]}}'), ('{name: ''b'', v: [0x10]}');
    CREATE TABLE keyed(k TEXT PRIMARY KEY, doc);
INSERT INTO keyed SELECT rowid, doc FROM t;
CREATE VIRTUAL TABLE i USING simfil_index(keyed, doc);
UPDATE keyed SET k = k || 'x';
CREATE VIRTUAL TABLE unpacked USING simfil_table('v.*', n TEXT = '_ + $1', name = '$.name');
CREATE TABLE gpkg_contents(table_name, data_type);
    CREATE TABLE gpkg_geometry_columns(table_name, column_name);
    INSERT INTO gpkg_contents VALUES ('g', 'features');
    INSERT INTO gpkg_geometry_columns VALUES ('g', 'geom');
    CREATE TABLE g(fid INTEGER PRIMARY KEY, geom, name);
    INSERT INTO g VALUES (1, x'47500001e6100000010100000000000000000020400000000000004940', 'a');
)sql";

} // namespace

#pragma GCC visibility push(default)
void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
    return failsNow() ? nullptr : std::malloc(size + 1);
}
void* operator new(std::size_t size) {
    if (void* memory = operator new(size, std::nothrow)) return memory;
    throw std::bad_alloc();
}
void* operator new[](std::size_t size) { return operator new(size); }
void* operator new[](std::size_t size, const std::nothrow_t& tag) noexcept {
    return operator new(size, tag);
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
void operator delete[](void* memory) noexcept { std::free(memory); }
void operator delete[](void* memory, std::size_t) noexcept { std::free(memory); }
#pragma GCC visibility pop

TEST_CASE("a failed allocation gives SQLITE_NOMEM and leaves the connection usable") {
    hookSqliteAllocator();
    for (
        const char* sql :
        {"SELECT simfil_array(doc, 'group(sort(v), _ % 2).{k: key, n: try(name + 1)}'), "
         "simfil_match(doc, 'name =~ $1', 'a.*') FROM t",
         "SELECT e.*, simfil_value(doc, 'json($1).a', '{\"a\":\"a string of some length\"}') FROM "
         "t, simfil_each(doc, '**{_ != $1}', json('[1]')) e",
         "SELECT simfil_match(doc, 'geo() within $1 and upper(name)', 'POINT (5 5)'), "
         "simfil_json(doc), simfil_json_error('{'), simfil_query_error('a.') FROM t",
         "SELECT simfil_diagnose(doc, 'nme == 1 or v > 2 and name') FROM t",
         "SELECT simfil_svg(doc, 'label'), simfil_collect(doc) FROM t WHERE rowid = 1",
         "SELECT simfil_rule('{\"a\":{\"$in\":[1,\"x\"]}}')",
         "SELECT * FROM simfil_describe('t')",
         "SELECT *, simfil_plan('i', 'v') FROM i('v.* > $1 and geo() within bbox(0, 0, 5, 5)', 2)",
         "INSERT INTO i(simfil_command) VALUES ('refresh')",
         "SELECT * FROM simfil_complete('{\"name\":1}', 'count(na')",
         "SELECT results FROM simfil_trace('[1,2]', 'trace(*)')",
         "SELECT * FROM simfil_features('g', 'properties.name == \"a\"')",
         "SELECT * FROM simfil_read('" SIMFIL_SOURCE "/examples/logs/*', 'level == $1', 'error')",
         "SELECT fid, distance, simfil_gpkg(feature) FROM simfil_nearest('g', 'POINT (8 51)')",
         "SELECT simfil_replace(doc, '**.v.*', '{n: _ + $1}', 1), simfil_remove(doc, 'name') FROM "
         "t",
         "SELECT u.* FROM t, unpacked(doc, 1) u",
         R"(SELECT simfil_lint('not (a.* == 1) or 1 < h.user-agent < a.*.b * a.*.c and "a b".c'))",
         R"sql(SELECT simfil_rule('{"a long key name": "$ n := (1, b:.c); (@n = some long words) || ($size > 2)"}', 'chequer'))sql",
         "SELECT simfil_json('a: &x [1, b]\nc: *x\nd: !Ref {e: a text of some length}', 'yaml')",
         "SELECT doc, error FROM simfil_read('" SIMFIL_SOURCE
         "/examples/logs') WHERE simfil_errors = 'rows' AND simfil_records = '_' AND "
         "simfil_exclude = '[\"a/**\"]'",
         "SELECT doc FROM simfil_read('" SIMFIL_SOURCE
         "/examples/orders.json') WHERE simfil_records = 'orders'",
         "SELECT * FROM simfil_slurp('" SIMFIL_SOURCE
         "/examples/logs', 'top(group(*, level).{key, ms: sum(items.*.ms)}, 2, ms)')",
         "SELECT simfil_set(doc, 'a.b', 1) FROM t",
         "SELECT * FROM simfil_read('" SIMFIL_SOURCE "/examples/places.geojson')"}) {
        Table wanted;
        int outOfMemory = 0;
        bool hasFailed = true;
        for (long failing = 0; hasFailed; ++failing) {
            CAPTURE(sql, failing);
            const Database db;
            db.script(tables);
            if (failing == 0) wanted = db.rows(sql);
            // A few allocations can be done without.
            const int code = runFailing(db, sql, failing, hasFailed);
            CAPTURE(code, sqlite3_errmsg(db.handle()));
            REQUIRE((code == SQLITE_NOMEM || code == SQLITE_OK));
            outOfMemory += code == SQLITE_NOMEM ? 1 : 0;
            REQUIRE((db.rows(sql) == wanted));
            if (holds(sql, "INSERT")) db.script("INSERT INTO i(simfil_command) VALUES ('check')");
        }
        CAPTURE(sql);
        CHECK(outOfMemory > 20);
    }
}
