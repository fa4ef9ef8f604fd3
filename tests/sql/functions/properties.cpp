#include "support/catch.hpp"
#include "support/database.hpp"
#include "support/random_documents.hpp"
#include "support/random_queries.hpp"

namespace {

/// Containers go through `as string`, where a number has one spelling.
std::string answerOn(const Database& db, const Cell& document, const std::string& query) {
    try {
        return db.text("SELECT simfil_array(?, ?, 'a')", {document, "(" + query + ") as string"});
    } catch (const SqlError& error) {
        return holds(error.what(), "limit") ? "limit" : error.what();
    }
}

std::string asUtf16(const std::string& text, bool isBigEndian) {
    const Database converter(":memory:", nullptr);
    converter.script(isBigEndian ? "PRAGMA encoding = 'UTF-16be'" : "PRAGMA encoding = 'UTF-16le'");
    return std::get<Blob>(converter.cell("SELECT CAST(? AS BLOB)", {text})).bytes;
}

} // namespace

TEST_CASE("all forms of a document give the same values") {
    const Database db;
    const Database wide;
    wide.script("PRAGMA encoding = 'UTF-16be'; CREATE TABLE t(a)");
    Random random(5);
    for (int round = 0; round < 1000; ++round) {
        const auto [json, json5, jsonb] = RandomDocuments(random).value();
        const std::string query = round % 5 == 0
                                      ? random.pick({"**", "**.a", "**.@path", "**.version_added"})
                                      : randomQuery(random, 3);
        CAPTURE(json, json5, query);
        const std::string wanted = answerOn(db, json, query);
        if (wanted == "limit") continue;
        std::vector<Cell> forms{json5, Blob{jsonb}, Blob{"\xEF\xBB\xBF" + json},
                                Blob{asUtf16(json + "\r\n\r\n", round % 2 == 0)},
                                db.cell("SELECT simfil_json(?)", {Blob{jsonb}})};
        if (hostHasJsonb()) forms.push_back(db.cell("SELECT jsonb(?)", {json5}));
        for (const Cell& form : forms) REQUIRE(answerOn(db, form, query) == wanted);
        REQUIRE(answerOn(wide, json, query) == wanted);
        REQUIRE(answerOn(wide, Blob{jsonb}, query) == wanted);
    }
}

TEST_CASE("simple paths agree with json_extract") {
    const Database db;
    Random random(6);
    int found = 0;
    for (int round = 0; round < 4000; ++round) {
        // SQLite 3.40 does not decode escapes in keys.
        const std::string json =
            db.text("SELECT simfil_json(?)", {RandomDocuments(random).value().json});
        std::string path = "$";
        for (std::size_t steps = random.below(3) + 1; steps > 0; --steps) {
            path += random.pick({".a", ".a", ".b", ".\"höhe\"", ".version_added", "[0]", "[1]"});
        }
        CAPTURE(json, path);
        // Unlike SQLite's, our subscripts also count into objects and strings.
        std::string query = path;
        for (std::size_t at = query.find('['); at != std::string::npos;
             at = query.find('[', at + 20)) {
            query.insert(at, "{@kind == 'array'}");
        }
        const std::vector<Cell> row =
            db.rows("SELECT simfil_value(?1, ?2), json_extract(?1, ?3)", {json, query, path}).at(0);
        REQUIRE((row[0] == row[1]));
        found += row[0].index() == 0 ? 0 : 1;
    }
    CHECK(found > 300);
}

TEST_CASE("every fullkey is a query for its own node, also in long and wide containers") {
    const Database db;
    Random random(7);
    for (int round = 0; round < 60; ++round) {
        const bool isObject = round % 2 == 0;
        std::string json = isObject ? "{" : "[";
        for (int i = 0; i < round * 3; ++i) {
            json += (isObject ? fmt::format("k{}:", random.below(200)) : "") +
                    RandomDocuments(random).value(2).json5 + ",";
        }
        json += isObject ? "}" : "]";
        CAPTURE(json);
        REQUIRE(db.integer(
                    "SELECT count(*) FROM simfil_each(?1, 'reverse(**)') WHERE simfil_value(?1, "
                    "fullkey) IS NOT value OR simfil_value(?1, fullkey || '.@path') IS NOT fullkey",
                    {json}) == 0);
    }
}

TEST_CASE("keys and strings in a rule stay text") {
    const Database db;
    Random random(8);
    const auto awkward = [&] {
        std::string text = "k";
        for (std::size_t pieces = random.below(6); pieces > 0; --pieces) {
            text += random.pick({"'", "\"", "\\", " or true", ")", "}", "{", "]", "-- ", "\n", "$1",
                                 "$rule1", ".", "*", "re'", "ü", "\\u0041", "\x01", "“"});
        }
        return text;
    };
    for (int round = 0; round < 1000; ++round) {
        const std::string key = awkward();
        const std::string text = awkward();
        const std::string op = random.pick({"$eq", "$gte", "$in"});
        CAPTURE(key, text, op);
        const std::vector<Cell> row = db.rows(R"sql(
            SELECT simfil_match(json_object(?1, ?2), q), simfil_match(json_object(?1, 'a'), q), simfil_match(json_object('other', ?2), q)
            FROM (SELECT simfil_rule(json_object(?1, json_array(json_object(?3, iif(?3 = '$in', json_array(?2), ?2)), ?2))) AS q))sql",
                                              {key, text, op})
                                          .at(0);
        REQUIRE((row == std::vector<Cell>{1, 0, 0}));
    }
}

TEST_CASE("any query can be diagnosed, traced and completed, and each fix is a query") {
    const Database db;
    db.script("SELECT simfil_limit('steps', 100000)");
    Random random(9);
    int fixes = 0;
    for (int round = 0; round < 1500; ++round) {
        const std::string json = RandomDocuments(random).value().json;
        const std::string query = randomQuery(random, 3);
        CAPTURE(json, query);
        REQUIRE(
            db.error("SELECT * FROM simfil_complete(?, ?, ?)",
                     {json, query, static_cast<std::int64_t>(random.below(query.size() + 1))}) ==
            "no error");
        if (db.error("SELECT simfil_array(?, ?, 'a')", {json, query}) != "no error") continue;
        REQUIRE(db.error("SELECT * FROM simfil_trace(?, ?, 'a')", {json, query}) == "no error");
        for (const auto& row : db.rows("SELECT value, simfil_query_error(value) FROM "
                                       "simfil_each((SELECT simfil_diagnose(?, ?, 'a')), '*.fix')",
                                       {json, query})) {
            CAPTURE(std::get<std::string>(row[0]));
            REQUIRE(row[1].index() == 0);
            ++fixes;
        }
    }
    CHECK(fixes > 50);
}
