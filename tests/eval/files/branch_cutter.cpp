#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/random_searches.hpp"

using namespace simfil;

TEST_CASE("the children under a path are the same in any format, on any threads", "[threads]") {
    struct Layout {
        FileFormat format;
        const char* before;
        const char* after;
    };
    constexpr auto layouts = std::to_array<Layout>({{FileFormat::Concatenated, "", ""},
                                                    {FileFormat::Lines, "", "\n"},
                                                    {FileFormat::Sequence, "\x1E", "\n"},
                                                    {FileFormat::Log, "10:00 ", " ok\n"}});
    Session session;
    for (unsigned seed = 0; seed < 300; ++seed) {
        Random random(seed);
        const auto value = [&] { return RandomSearches(random).document(); };
        const Layout layout = layouts[random.below(layouts.size())];
        std::string text;
        std::vector<std::string> children;
        std::size_t without = 0;
        for (int page = 0; page < 6; ++page) {
            const bool isObject = random.oneIn(3);
            std::string items;
            for (std::size_t count = random.below(5); count > 0; --count)
                items += fmt::format("{}{}{}", items.empty() ? "" : " , ",
                                     isObject ? R"("k" : )" : "", children.emplace_back(value()));
            const bool hasPath = !items.empty() || random.oneIn(2);
            without += hasPath ? 0 : 1;
            text += fmt::format(
                R"({}{{"items": [{}], "data": {{"x": {}, {}: {}{}{}}}, "y": {}}}{})", layout.before,
                value(), value(),
                hasPath ? random.pick({R"("items")", R"("\u0069tems")"}) : R"("other")",
                isObject ? '{' : '[', items, isObject ? '}' : ']', value(), layout.after);
        }
        CAPTURE(seed, text);
        session.limits().threads = random.oneIn(2) ? 1 : 4;
        const ReadOptions options{.format = layout.format,
                                  .batchSize = 1 + random.below(300),
                                  .records = parseRecordPath("data.items")};
        const Reading reading = readFiles(session, {text}, options, 1 + random.below(99));
        CHECK(reading.error.empty());
        CHECK(std::ranges::equal(reading.rows, children, {}, &Reading::Row::text));
        CHECK(reading.passedOver == without);
    }
}

TEST_CASE("a path of records is spelled so that it reads back") {
    for (const RecordPath& path :
         {RecordPath{}, {"a", "b"}, {"a.b", "c d", ""}, {"_"}, {"1", "\"'\n"}})
        CHECK(parseRecordPath(spellRecordPath(path)) == path);
    for (const char* text : {"", "a.", "a..b", "a.*", "a[0]", "\"a", "\"a\"b"})
        CHECK_THROWS_AS(parseRecordPath(text), Error);
}
