// The rule of an index: it gives exactly the rows of the scan.

#include "support/catch.hpp"
#include "support/database.hpp"
#include "support/random_searches.hpp"

namespace {

/// Asks for a count, the keys or a page, within bounds of any type.
void requireSameAnswers(const Database& db, Random& random, const std::vector<Cell>& arguments) {
    const auto bound = [&] {
        const std::string number = std::to_string(random.below(random.oneIn(2) ? 120 : 2000));
        return random.pickOf({number, number, number + ".5", "'" + number + "'",
                              "'k" + number + "'", "'K" + number + "'", "x'31'", "NULL",
                              "CAST(" + number + " AS INTEGER)",
                              "'k" + number + "' COLLATE BINARY"});
    };
    const std::string where = random.pickOf(
        {"1", "1", "key > " + bound(), "key <= " + bound(), "key = " + bound(),
         "key BETWEEN " + bound() + " AND " + bound(), "key IN (" + bound() + ", " + bound() + ")",
         "(key < " + bound() + " OR key >= " + bound() + ")"});
    const std::string limit = " LIMIT " + random.pick({"1", "7", "-1"});
    const std::string form =
        random.pickOf({"SELECT count(*) FROM {} WHERE " + where,
                       "SELECT quote(key) FROM {} WHERE " + where + " ORDER BY 1",
                       "SELECT count(*) FROM (SELECT 1 FROM {} WHERE " + where + limit + ")",
                       "SELECT key FROM {} WHERE " + where + " ORDER BY key" + limit,
                       "SELECT key, iif(key NOT NULL, doc, 0) FROM {} WHERE " + where +
                           " ORDER BY key DESC" + limit});
    const auto from = [&](const char* source) {
        return db.rows(std::string(form).replace(form.find("{}"), 2, source), arguments);
    };
    CAPTURE(form);
    REQUIRE((from("i(?, json(?), json(?))") ==
             from("(SELECT k AS key, doc FROM t WHERE simfil_match(doc, ?, json(?), json(?)))")));
}

/// Counts how often the index was used and not merely scanned.
int compareWithScan(const Database& db, RandomSearches& searches, Random& random, int rounds) {
    int lookups = 0;
    for (int round = 0; round < rounds; ++round) {
        const std::string query = random.oneIn(8)
                                      ? db.text("SELECT simfil_rule(?)", {searches.rule()})
                                  : random.oneIn(2) ? searches.plainQuery()
                                                    : "try(" + searches.query() + ")";
        const std::vector<Cell> arguments{query, searches.scalar(),
                                          "[" + searches.scalar() + "," + searches.scalar() + "]"};
        const std::string plan = db.text("SELECT simfil_plan('i', ?, json(?), json(?))", arguments);
        CAPTURE(arguments[1], arguments[2], query, plan);
        REQUIRE((db.rows("SELECT key, doc FROM i(?, json(?), json(?)) ORDER BY 1 COLLATE BINARY, 2",
                         arguments) == db.rows("SELECT k, doc FROM t WHERE simfil_match(doc, ?, "
                                               "json(?), json(?)) ORDER BY 1 COLLATE BINARY, 2",
                                               arguments)));
        requireSameAnswers(db, random, arguments);
        lookups += plan.starts_with("look up") ? 1 : 0;
    }
    return lookups;
}

void writeAtRandom(const Database& db, RandomSearches& searches, Random& random,
                   bool hasIntegerKey) {
    const auto key = [&]() -> Cell {
        const auto number = static_cast<std::int64_t>(random.below(120));
        if (hasIntegerKey || random.oneIn(4)) return number - 20;
        if (random.oneIn(40)) return {};
        return random.oneIn(8) ? Cell(Blob{std::to_string(number)})
                               : Cell(random.pick({"k", "K"}) + std::to_string(number));
    };
    const std::string sql = random.pick(
        {"INSERT OR REPLACE INTO t(k, doc) VALUES (?1, ?2)",
         "INSERT OR REPLACE INTO t(k, doc) VALUES (?1, ?2)",
         "INSERT OR REPLACE INTO t VALUES (?1, ?2, length(?3) + length(?2) % 5)",
         "INSERT OR IGNORE INTO t(k, doc) VALUES (?1, ?2)",
         "INSERT OR FAIL INTO t(k, doc) VALUES (?1, ?2), (?3, ?2)",
         "INSERT INTO t(k, doc) VALUES (?1, ?2), (?3, ?2)",
         "INSERT INTO t(k, doc) VALUES (?1, ?2) ON CONFLICT(k) DO UPDATE SET doc = excluded.doc",
         "UPDATE t SET doc = ?2 WHERE k = ?1",
         "UPDATE OR REPLACE t SET k = ?3 WHERE k = ?1 AND ?2 NOT NULL",
         "DELETE FROM t WHERE k = ?1 AND ?2 NOT NULL"});
    std::vector<Cell> arguments{key(), searches.document()};
    if (holds(sql, "?3")) arguments.push_back(key());
    const std::string outcome = db.error(sql, arguments);
    CAPTURE(sql, outcome);
    REQUIRE((outcome == "no error" || holds(outcome, "constraint failed")));
}

} // namespace

TEST_CASE("an index gives the scan's rows through random writes") {
    const auto [columns, options] = GENERATE(table<std::string, std::string>(
        {{"(k INTEGER PRIMARY KEY, doc, u UNIQUE)", ""},
         {"(k TEXT COLLATE NOCASE PRIMARY KEY, doc, u UNIQUE)", ", refresh = manual"},
         {"(k, doc TEXT COLLATE NOCASE, u UNIQUE, PRIMARY KEY (k DESC)) WITHOUT ROWID",
          ", except = 'a.**', except = '**.AB'"},
         {"(k INT PRIMARY KEY, doc, u UNIQUE)",
          ", only = '*.a', only = '**.b', except = 'b.*.a'"}}));
    CAPTURE(columns, options);
    const Database db;
    Random random(static_cast<unsigned>(columns.size()));
    RandomSearches searches(random);
    db.script("CREATE TABLE t" + columns);
    const bool hasIntegerKey = holds(columns, "INTEGER");
    for (int i = 0; i < 60; ++i) writeAtRandom(db, searches, random, hasIntegerKey);
    db.script("CREATE VIRTUAL TABLE i USING simfil_index(t, doc" + options + ")");
    int lookups = 0;
    for (int round = 0; round < 40; ++round) {
        db.script("SAVEPOINT s");
        for (std::size_t count = random.below(40); count > 0; --count)
            writeAtRandom(db, searches, random, hasIntegerKey);
        if (!random.oneIn(4)) db.script("INSERT INTO i(simfil_command) VALUES ('refresh')");
        lookups += compareWithScan(db, searches, random, 6);
        db.script(random.oneIn(5) ? "ROLLBACK TO s; RELEASE s" : "RELEASE s");
        lookups += compareWithScan(db, searches, random, 6);
        db.script("INSERT INTO i(simfil_command) VALUES ('check')");
    }
    CHECK(lookups > 200);
}

TEST_CASE("an index of many blocks and segments gives the scan's rows") {
    const Database db;
    Random random(21);
    RandomSearches searches(random);
    db.script("CREATE TABLE t(k INTEGER PRIMARY KEY, doc); CREATE VIRTUAL TABLE i USING "
              "simfil_index(t, doc)");
    for (int i = 0; i < 2500; ++i) {
        static_cast<void>(
            db.rows("INSERT OR REPLACE INTO t VALUES (?, ?)",
                    {static_cast<std::int64_t>(random.below(2000)), searches.document()}));
    }
    CHECK(db.integer("SELECT count(DISTINCT segment) FROM i_directory") > 1);
    CHECK(compareWithScan(db, searches, random, 150) > 70);
}

TEST_CASE("a look-up that reads no document gives the scan's rows") {
    const Database db;
    Random random(24);
    RandomSearches searches(random);
    db.script("CREATE TABLE t(k INTEGER PRIMARY KEY, doc)");
    for (int i = 0; i < 400; ++i)
        static_cast<void>(db.rows("INSERT INTO t(doc) VALUES (?)", {searches.document()}));
    db.script("CREATE VIRTUAL TABLE i USING simfil_index(t, doc)");
    int proofs = 0;
    for (int round = 0; round < 2500; ++round) {
        const std::vector<Cell> arguments{searches.plainQuery(), searches.scalar(),
                                          "[" + searches.scalar() + "," + searches.scalar() + "]"};
        CAPTURE(arguments[0], arguments[1], arguments[2]);
        REQUIRE(
            (db.rows("SELECT key FROM i(?, json(?), json(?)) ORDER BY +key", arguments) ==
             db.rows("SELECT k FROM t WHERE simfil_match(doc, ?, json(?), json(?))", arguments)));
        proofs +=
            holds(db.text("SELECT simfil_plan('i', ?, json(?), json(?))", arguments), "alone need")
                ? 1
                : 0;
    }
    CHECK(proofs > 200);
}

TEST_CASE("documents past the bounds on names, depth and values are still found") {
    const Database db;
    db.script(R"sql(
CREATE TABLE t(k INTEGER PRIMARY KEY, doc);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1500)
INSERT INTO t SELECT i, json_object('users', json_object('u' || i, json_object('age', i % 2))) FROM n;
INSERT INTO t VALUES (2000, replace(printf('%.70c', '?'), '?', '{"d":') || '7' || printf('%.70c', '}'));
INSERT INTO t VALUES (2001, '[' || replace(printf('%.250001c', '?'), '?', '0,') || '"last"]');
CREATE VIRTUAL TABLE i USING simfil_index(t, doc);
INSERT INTO i(simfil_command) VALUES ('check'))sql");
    CHECK(db.rows("SELECT key FROM i('users.u1499.age == 1')") == Table{{1499}});
    CHECK(holds(db.text("SELECT simfil_plan('i', 'users.u1499.age == 1')"), "test 2 of"));
    CHECK(db.integer("SELECT count(*) FROM i('users.*.age == 1')") == 750);
    CHECK(db.rows("SELECT key FROM i('**.d == 7')") == Table{{2000}});
    CHECK(db.rows("SELECT key FROM i('* == \"last\"')") == Table{{2001}});
}
