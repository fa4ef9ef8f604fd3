#include "support/catch.hpp"
#include "support/evaluate.hpp"
#include "support/random_documents.hpp"
#include "support/random_queries.hpp"

using namespace simfil;

namespace {

std::size_t countOpcodes(const Program& program, Opcode opcode) {
    return static_cast<std::size_t>(std::ranges::count(program.code, opcode, &Instruction::opcode));
}

} // namespace

TEST_CASE("optimised and unoptimised programs agree") {
    Session session;
    session.limits().steps = 100'000;
    Input input(session, true);
    Random random(2);
    int withValues = 0;
    for (int round = 0; round < 4000; ++round) {
        const std::string document = RandomDocuments(random).value().json;
        const std::string query = randomQuery(random);
        CAPTURE(document, query);
        input.load(document, Input::Storage::Text, Input::Lifetime::Copied);
        const auto fast = evaluate(session, *compile(session, query), input);
        const auto plain = evaluate(session, *compile(session, query, {.optimizes = false}), input);
        if (!fast || !plain) continue;
        REQUIRE(*fast == *plain);
        withValues += fast->ends_with('\n') ? 1 : 0;
    }
    CHECK(withValues > 1500);
}

TEST_CASE("constants fold, and single values get straight-line code") {
    Session session;
    CHECK(compile(session, "1 + 2 * 3 == 7 and upper('a')")->code.size() == 2);
    CHECK(compile(session, "1 + 2", {.optimizes = false})->code.size() == 4);
    const auto program = compile(session, "a.b{c > 1}.d[0] == 2 or e");
    CHECK(countOpcodes(*program, Opcode::Fork) + countOpcodes(*program, Opcode::OrNull) == 0);
}

TEST_CASE("costly values that do not depend on the document are kept") {
    Session session;
    CHECK(countOpcodes(*compile(session, "shape() within buffer($1, 2) and a =~ $2"),
                       Opcode::Recall) == 2);
    CHECK(countOpcodes(*compile(session, "shape() within buffer(g, 2)"), Opcode::Recall) == 0);
}

TEST_CASE("a trace costs an ordinary program nothing") {
    Session session;
    CHECK(compile(session, "trace(a.b, 5, 'x') > 1")->code.size() ==
          compile(session, "a.b > 1")->code.size());
}

TEST_CASE("what a loop does not change is computed once") {
    Session session;
    for (const char* query :
         {"a.*{_ > avg($.a)}", "a.* > avg(a)", "f.*{geo() within $.b}", "a.*{_ in $.b.*}",
          "a.*.(let($x, _, $.b.*{_ > sum($x)}))", "sum(a, $val * #$.s)", "s[range(0, 9)...]",
          "a.*{_ == $.**.limit}", "id in $1", "$1 contains id"}) {
        CAPTURE(query);
        const auto program = compile(session, query);
        CHECK(countOpcodes(*program, Opcode::Recall) + countOpcodes(*program, Opcode::Speculate) >
              0);
    }
    for (const char* query : {"avg(a) < a.*", "a.*{_ > avg(b)}", "'x' in tags", "s[n]"}) {
        CAPTURE(query);
        CHECK(countOpcodes(*compile(session, query), Opcode::Recall) == 0);
    }
}

TEST_CASE("programs agree also in loops long enough for values to be gathered") {
    Session session;
    session.limits().steps = 300'000;
    Input input(session, true);
    Random random(3);
    int compared = 0;
    for (int round = 0; round < 400; ++round) {
        const std::string document = RandomDocuments(random).value().json;
        const std::string invariant = fmt::format("$.({})", randomQuery(random, 3));
        const std::string use =
            random.pick({"#", "_ in #", "$.** in #", "# contains _ % 3", "#[_ % 3]", "array(#)"});
        const std::size_t hole = use.find('#');
        const std::string query = fmt::format("range(0, 500)....(try({}{}{}, 'failed'))",
                                              use.substr(0, hole), invariant, use.substr(hole + 1));
        CAPTURE(document, query);
        input.load(document, Input::Storage::Text, Input::Lifetime::Copied);
        const auto fast = evaluate(session, *compile(session, query), input);
        const auto plain = evaluate(session, *compile(session, query, {.optimizes = false}), input);
        if (!fast || !plain) continue;
        REQUIRE(*fast == *plain);
        ++compared;
    }
    CHECK(compared > 250);
}
