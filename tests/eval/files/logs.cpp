#include "eval/files/log_entries.hpp"
#include "support/catch.hpp"
#include "support/random_logs.hpp"

using namespace simfil;

TEST_CASE("each record of a log is delivered, and each other line is counted", "[threads]") {
    Session session;
    const QueryText query{"level == 'error'", {}};
    const RecordTask filtered = matchingRecords(query, byteFilterFor(session, query));
    for (unsigned seed = 0; seed < 500; ++seed) {
        Random random(seed);
        const RandomLog log(random, 40);
        CAPTURE(seed, log.text);
        std::vector<Reading::Row> errors;
        std::ranges::copy_if(log.records, std::back_inserter(errors),
                             [](const Reading::Row& row) { return holds(row.text, "error"); });

        ReadOptions options{FileFormat::Log};
        const auto read = [&](const RecordTask& task) {
            session.limits().threads = random.oneIn(2) ? 1 : 4;
            options.batchSize = random.oneIn(4) ? 1 << 17 : 1 + random.below(400);
            return readFiles(session, {log.text}, options, 1 + random.below(999), task);
        };
        const Reading all = read({.keepsBadRecords = false});
        CHECK(all.rows == log.records);
        CHECK(all.passedOver == log.otherLines);

        const Reading plain = read(matchingRecords(query, {}));
        CHECK(plain.rows == errors);
        CHECK(plain.passedOver == log.otherLines);

        // The byte search overlooks only a line that it rules out, and that ends as a record does.
        const Reading searched = read(filtered);
        std::size_t overlooked = 0;
        options.onDamage = OnDamage::Rows;
        const Reading explained = read(filtered);
        for (const Reading::Row& row : explained.rows)
            overlooked += std::ranges::find(errors, row) == errors.end() &&
                                  trimAsciiSpace(row.text).ends_with('}') &&
                                  !filtered.filter.letsThrough(row.text)
                              ? 1
                              : 0;
        CHECK(searched.rows == errors);
        CHECK(searched.passedOver == log.otherLines - overlooked);
        CHECK(explained.rows.size() == errors.size() + log.otherLines);
        CHECK(explained.damage.size() == log.otherLines);
    }
}

TEST_CASE("the record of a line is its last object") {
    const auto recordIn = [](std::string_view line) {
        return LogScanner(line, '\n').entryAt(0).object;
    };
    CHECK(recordIn(R"(a {"b":1} c {"d":{"e":2}} f)") == R"({"d":{"e":2}})");
    CHECK(recordIn(R"(a {"b":1} {})") == R"({"b":1})");
    CHECK(recordIn(R"(a {"b":1} [{"c":2}])") == R"({"b":1})");
    CHECK(recordIn(R"(a, {"b":1}, c)") == R"({"b":1})");
    CHECK(recordIn("a {\"b\":\u00A0/* c */1} d") == "{\"b\":\u00A0/* c */1}");
    for (const char* line : {R"(a { "b": 3, "c": {"d": 7}, "e)", "a {'b': {'c': 7}, 'd': True}",
                             R"(a { b: 3, c: { "d": 7 }, e: [Function] })",
                             R"(b":1,"c":{"d":7},"e":3})", R"(a [{"b":1},{"b":2}])"})
        CHECK(recordIn(line).empty());
    CHECK(recordIn("a {b: 1}\x1B[0m") == "{b: 1}");
    CHECK(recordIn(R"(a {"b": "he said "hi"", "c": {"d": 1}})").empty());
    CHECK(recordIn(R"(  "b": {"c": 1},)").empty());
}
