#include "eval/plan/search_area.hpp"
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

TEST_CASE("only a test that every match must pass gives a search area") {
    Session session;
    for (const char* query :
         {"geo() within $1", "a and geometry intersects $1 and b", "$1 contains shape()",
          "geometry contains $1", "_{any(geo() touches $1)}",
          "(a or b) and distance_m(geo(), $1) < 500", "a or b and geo() crosses $1"}) {
        CAPTURE(query);
        CHECK(compileSearchArea(session, query) != nullptr);
    }
    for (const char* query :
         {"geo() disjoint $1", "not (geo() within $1)", "geo() within $1 or a",
          "a and geo() within $1 or b", "(geo() within $1) == false", "geo(properties.g) within $1",
          "buffer(geo(), 1) intersects $1", "geo() within properties.g", "distance(geo(), $1) > 1",
          "count(geo() within $1)", "properties.(geometry within $1)",
          "try(geo() within $1, true)"}) {
        CAPTURE(query);
        CHECK(compileSearchArea(session, query) == nullptr);
    }
}

TEST_CASE("what a loop does not change is computed once") {
    Session session;
    for (const char* query :
         {"a.*{_ > avg($.a)}", "a.* > avg(a)", "f.*{geo() within $.b}", "a.*{_ in $.b.*}",
          "a.*.(let($x, _, $.b.*{_ > sum($x)}))", "sum(a, $val * #$.s)", "s[range(0, 9)...]",
          "a.*{_ == $.**.limit}", "id in $1", "$1 contains id"}) {
        CAPTURE(query);
        CHECK(countOpcodes(*compile(session, query), Opcode::Recall) > 0);
    }
    for (const char* query : {"avg(a) < a.*", "a.*{_ > avg(b)}", "'x' in tags", "s[n]"}) {
        CAPTURE(query);
        CHECK(countOpcodes(*compile(session, query), Opcode::Recall) == 0);
    }
}
