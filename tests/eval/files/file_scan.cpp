#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/random_searches.hpp"

using namespace simfil;

namespace {

/// The same document in other bytes, or now and then a broken one.
std::string respelled(Random& random, std::string text) {
    const auto replace = [&](std::string_view from, std::string_view to) {
        for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
            text.replace(at, from.size(), to);
    };
    switch (random.below(12)) {
    case 0: replace(R"("a")", R"("\u0061")"); break;
    case 1: replace(R"("ab")", R"('a\x62')"); break;
    case 2: replace(R"("a":)", "a /* b */ :"); break;
    case 3: replace(R"("b")", "'b'"); break;
    case 4: replace("ü", R"(\u00FC)"); break;
    case 5: text.resize(random.oneIn(20) ? text.size() / 2 : text.size()); break;
    default: break;
    }
    return text;
}

std::string asUtf16(std::string_view text) {
    std::string wide = "\xFF\xFE";
    for (const char c : text) {
        // The only character beyond ASCII is ü.
        if (c != '\xC3') wide += {c == '\xBC' ? '\xFC' : c, '\0'};
    }
    return wide;
}

std::string randomFile(Random& random) {
    struct Layout {
        const char* opening;
        const char* between;
        const char* closing;
    };
    constexpr auto layouts =
        std::to_array<Layout>({{"{}\n", "\n", "\n"},
                               {"{}\r\n", "\r\n", ""},
                               {"[", ",\n", "]"},
                               {"\x1E", "\n\x1E", "\n"},
                               {"{\n}", "\n", ""},
                               {"12:00 up {}\n", "\n12:01 INFO ", "\n"},
                               {R"({"type":"FeatureCollection","features":[)", ",", "]}"}});
    const Layout layout = layouts[random.below(layouts.size())];
    std::string text = layout.opening;
    for (int i = 0; i < 25; ++i)
        text +=
            (i > 0 ? layout.between : "") + respelled(random, RandomSearches(random).document());
    text += layout.closing;
    return random.oneIn(5) ? asUtf16(text) : text;
}

} // namespace

TEST_CASE("threads, tiny batches and the byte search change no row and no error", "[threads]") {
    Session session;
    std::size_t filteredRows = 0;
    std::size_t errors = 0;
    for (unsigned seed = 0; seed < 600; ++seed) {
        Random random(seed);
        const std::vector files{randomFile(random), randomFile(random)};
        const QueryText query{RandomSearches(random).query(1), {}};
        if (holds(query.text, "$1") || holds(query.text, "$2")) continue;
        const RecordTask filtered = matchingRecords(query, byteFilterFor(session, query));
        CAPTURE(seed, query.text);

        ReadOptions options;
        session.limits().threads = 1;
        const Reading plain = readFiles(session, files, options, 4096, matchingRecords(query, {}));
        const Reading single = readFiles(session, files, options, 4096, filtered);
        // A record that the search rules out raises no error, so the plain path may end sooner.
        REQUIRE(single.rows.size() >= plain.rows.size());
        CHECK(std::equal(plain.rows.begin(), plain.rows.end(), single.rows.begin()));
        if (plain.error.empty()) CHECK((single.rows == plain.rows && single.error.empty()));

        options.batchSize = 1 + random.below(200);
        session.limits().threads = 4;
        const Reading many = readFiles(session, files, options, 1 + random.below(99), filtered);
        CHECK(many.rows == single.rows);
        CHECK(many.error == single.error);
        filteredRows += filtered.filter.isEmpty() ? 0 : many.rows.size();
        errors += many.error.empty() ? 0 : 1;
    }
    CHECK(filteredRows > 200);
    CHECK(errors > 10);
}

TEST_CASE("the byte search knows a number in any spelling") {
    Session session;
    const auto letsThrough = [&](const char* query, const std::string& document) {
        return byteFilterFor(session, {query, {}}).letsThrough(document);
    };
    for (const char* number :
         {"100", "100.0", "1e2", "1.0E2", "0x64", "+100", "100.", "/**/100", "  100", "1,\"n\":100",
          "99.999999999999999999", R"(1,"\u006e":100)"})
        CHECK(letsThrough("n == 100", fmt::format("{{\"n\":{}}}", number)));
    CHECK(letsThrough("n > 100", R"({"n":99999999999999999999})"));
    CHECK(letsThrough("n == 9007199254740993", R"({"n":9007199254740993})"));
    CHECK_FALSE(letsThrough("n > 100", R"({"n": 100,"x":{"n":-0.5}})"));
}

TEST_CASE("an escaped quote matters to the byte search only if a quote is sought") {
    Session session;
    const std::string lines = "{}\n"
                              R"({"a":"x\"y"})"
                              "\n"
                              R"({"a":"\\","b":"\"z"})"
                              "\n";
    const auto count = [&](const char* text) {
        const QueryText query{text, {}};
        return readFiles(session, {lines}, {}, 99,
                         matchingRecords(query, byteFilterFor(session, query)))
            .rows.size();
    };
    CHECK(count(R"(a == 'other' or a == 'x"y')") == 1);
    CHECK(count(R"(a == '\\')") == 1);
    CHECK(count(R"(b startswith '"')") == 1);
}
