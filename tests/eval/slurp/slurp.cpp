#include "eval/slurp/slurp.hpp"

#include "eval/documents/location.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/text.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/random_slurps.hpp"

using namespace simfil;

namespace {

struct Slurped {
    /// A line for each value.
    std::string values;
    std::string error;
    bool builtArray = false;
};

Slurped slurped(Session& session, const std::vector<std::string>& files, const std::string& query,
                PlaceUse places, bool splits, std::size_t batchSize = 1 << 16) {
    Slurp slurp(session, {query, {{HostValue::Type::Text, {}, "a"}}}, places, splits);
    FileScan scan(session,
                  filesInMemory(files, {.format = FileFormat::Lines, .batchSize = batchSize}, 77),
                  slurp.task());
    const auto nextBatch = [&] {
        const Batch* batch = scan.next();
        if (batch != nullptr && batch->failure) std::rethrow_exception(batch->failure);
        return batch;
    };
    Slurped result{"", "", slurp.buildsArray()};
    try {
        for (Value value; slurp.next(nextBatch, value); result.values += '\n') {
            appendJson(slurp.context(), result.values.append(kindName(value)).append(" "), value);
            if (places == PlaceUse::Position)
                appendText(slurp.context(), result.values, pathOf(slurp.context(), value));
        }
    } catch (const Error& error) {
        result.error = error.what();
    }
    return result;
}

std::string randomLines(Random& random) {
    std::string lines;
    for (std::size_t count = random.oneIn(10) ? random.below(3) : random.below(30); count > 0;
         --count)
        lines += RandomSlurps(random).record() + "\n";
    return lines;
}

} // namespace

TEST_CASE("a split query gives the array's answer, on any number of threads", "[threads]") {
    Session session;
    std::size_t answers = 0;
    std::size_t errors = 0;
    for (unsigned seed = 0; seed < 2500; ++seed) {
        Random random(seed);
        const std::vector files{randomLines(random), randomLines(random)};
        const std::string query = RandomSlurps(random).anyQuery();
        const PlaceUse places = random.oneIn(3) ? PlaceUse::Position : PlaceUse::None;
        CAPTURE(seed, query, files[0], files[1]);

        session.limits().threads = 1;
        const Slurped array = slurped(session, files, query, places, false);
        const Slurped single = slurped(session, files, query, places, true);
        session.limits().threads = 4;
        const Slurped many = slurped(session, files, query, places, true, 1 + random.below(120));
        CHECK(many.values == single.values);
        CHECK(many.error == single.error);

        CAPTURE(array.error, single.error);
        // A record that the byte search rules out raises no error, and neither does the null that
        // stands in for no record at all. So the split query may get further than the array's.
        const bool getsFurther = single.error.empty() || single.values.size() > array.values.size();
        if (!array.error.empty() && getsFurther && holds(query, " / ")) {
            CHECK(single.values.starts_with(array.values));
            continue;
        }
        if (holds(query, "try(") && holds(query, "{6 / ")) continue;
        CHECK(single.values == array.values);
        CHECK(single.error.empty() == array.error.empty());
        answers += !single.builtArray && !single.values.empty() ? 1 : 0;
        errors += !single.builtArray && !single.error.empty() ? 1 : 0;
    }
    CHECK(answers > 800);
    CHECK(errors > 100);
}

TEST_CASE("the streaming forms never build the array") {
    Session session;
    for (unsigned seed = 0; seed < 1000; ++seed) {
        Random random(seed);
        const std::string query = RandomSlurps(random).streamingQuery();
        CAPTURE(query);
        CHECK_FALSE(planSlurp(session, query).needsAllRecords);
    }
}

TEST_CASE("folds take memory only for their answer") {
    Session session;
    session.limits().memory = 2 << 20;
    std::string lines;
    for (int n = 0; n < 100'000; ++n)
        lines += fmt::format("{{\"k\":{},\"n\":{},\"ms\":{}}}\n", n % 3, n, n % 101);
    const auto answer = [&](const char* query) {
        return slurped(session, {lines}, query, PlaceUse::Position, true);
    };
    CHECK(answer("top(*, 1, n)").values == "object {\"k\":0,\"n\":99999,\"ms\":9}$[99999]\n");
    CHECK(answer("group(*, k).(last(items).@line)").values ==
          "int 100000null\nint 99998null\nint 99999null\n");
    CHECK(answer("quantile(*.ms, 0.5)").values == "float 50.0null\n");
    CHECK(holds(answer("count(*{n > avg($.*.n)})").error, "avg($.*.n) needs all records"));
    CHECK(holds(answer("sort(*.n)").error, "memory limit"));
}

TEST_CASE("a quantile is the same whether its numbers are listed or counted") {
    Session session;
    for (const std::size_t spread : {7, 20'000, 10'000'000}) {
        Random random(static_cast<unsigned>(spread));
        std::vector<std::size_t> numbers(150'001);
        std::string lines;
        for (std::size_t& number : numbers)
            lines += std::to_string(number = random.below(spread)) + "\n";
        std::ranges::sort(numbers);
        CHECK(slurped(session, {lines}, "quantile(*, arr(0, 0.25, 1))", PlaceUse::None, true)
                  .values == fmt::format("float {}.0\nfloat {}.0\nfloat {}.0\n", numbers[0],
                                         numbers[37'500], numbers.back()));
    }
}
