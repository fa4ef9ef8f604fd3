#include "eval/plan/planner.hpp"

#include "eval/compiler/compiler.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/shape_reader.hpp"
#include "eval/regex/literal_prefix.hpp"
#include "eval/rules/rule.hpp"
#include "support/catch.hpp"
#include "support/random_searches.hpp"

using namespace simfil;

namespace {

bool someNodePasses(Context& context, const Value& node, std::span<const PathStep> path,
                    const ValueTest& test) {
    if (path.empty()) return test.holdsFor(node);
    const PathStep& step = path[0];
    bool passes = step.kind == PathStep::Kind::AnyDepth &&
                  someNodePasses(context, node, path.subspan(1), test);
    if (!node.isContainer()) return passes;
    forEachEntry(context, node, [&](const Value& key, const Value& child) {
        if (step.kind == PathStep::Kind::Member
                ? key.isNull() || key.text() != step.name
                : step.kind == PathStep::Kind::Element && !key.isNull())
            return;
        passes = passes ||
                 someNodePasses(context, child,
                                path.subspan(step.kind == PathStep::Kind::AnyDepth ? 0 : 1), test);
    });
    return passes;
}

/// What a condition means, spelled out.
bool meets(Context& context, const Value& root, const Condition& condition) {
    const auto isMet = [&](const Condition& part) { return meets(context, root, part); };
    if (condition.kind == Condition::Kind::All) return std::ranges::all_of(condition.parts, isMet);
    if (condition.kind == Condition::Kind::Any) return std::ranges::any_of(condition.parts, isMet);
    if (condition.kind == Condition::Kind::Node)
        return someNodePasses(context, root, condition.path, condition.test);
    return std::ranges::any_of(
        std::array{root, memberOf(context, root, Key("geometry"))}, [&](const Value& source) {
            try {
                const Geometry* geometry = readShape(context, source);
                return geometry != nullptr &&
                       std::ranges::any_of(condition.boxes, [&](const Envelope& box) {
                           return box.intersects(geometry->envelope);
                       });
            } catch (const Error&) {
                return false;
            }
        });
}

bool isMatch(Machine& machine, Input& input) {
    machine.start(input);
    try {
        for (Value value; machine.next(value);) {
            if (value.isTrue()) return true;
        }
    } catch (const Error&) {
        return false;
    }
    return false;
}

Condition planOf(const std::string& query, const char* parameter = "POINT (1 2)") {
    Session session;
    const auto program = compile(session, query);
    Machine machine(session, *program);
    machine.bind(0, {HostValue::Type::Text, {}, parameter});
    return Planner(session, query).plan(machine);
}

} // namespace

TEST_CASE("a plan never rules out a match") {
    Session session;
    Random random(13);
    RandomSearches searches(random);
    std::deque<Input> documents;
    for (int i = 0; i < 60; ++i)
        documents.emplace_back(session, true)
            .load(searches.document(), Input::Storage::Text, Input::Lifetime::Copied);
    Workspace workspace(session);
    int matches = 0;
    int ruledOut = 0;
    for (int round = 0; round < 3000; ++round) {
        std::string query = searches.query();
        if (round % 8 == 0) {
            Input rule(session, true);
            rule.load(searches.rule(), Input::Storage::Text, Input::Lifetime::Copied);
            query = queryForRule(workspace.restart(0), rule.root(workspace.context),
                                 RuleDialect::Plain);
        }
        const std::string scalar = searches.scalar();
        const std::string list = "[" + searches.scalar() + "," + searches.document(1) + "]";
        CAPTURE(query, scalar, list);
        const auto program = compile(session, query);
        Machine machine(session, *program);
        machine.bind(0, {HostValue::Type::JsonText, {}, scalar});
        machine.bind(1, {HostValue::Type::JsonText, {}, list});
        const Condition condition = Planner(session, query).plan(machine);
        for (Input& document : documents) {
            Context& context = workspace.restart(0);
            context.document = &document.document();
            const bool isLetThrough = meets(context, document.root(context), condition);
            const bool matched = isMatch(machine, document);
            if (matched && !isLetThrough)
                FAIL(document.bytes() << " does not meet: " << inWords(condition));
            matches += matched ? 1 : 0;
            ruledOut += isLetThrough ? 0 : 1;
        }
    }
    CHECK(matches > 15'000);
    CHECK(ruledOut > 60'000);
}

TEST_CASE("plans in words") {
    for (const auto& [query, words] : std::initializer_list<std::pair<const char*, const char*>>{
             {"a.b == 1", "a.b is 1"},
             {"tags.* == $1", R"(tags.* is "x")"},
             {"n > 5 and n < 9", "n is a number above 5 and below 9"},
             {"n.* > 5 and n.* < 3", "n.* is a number above 5 and n.* is a number below 3"},
             {"n > 5 and n < 3", "nothing can match"},
             {"n == range(9, 5) or n in arr(1, true)", "n is a number from 5 up to 9 or 1 or true"},
             {"ref == re'A\\d+'", R"(ref is a string that starts with "A")"},
             {"kind == FERRY", R"(kind is "FERRY" or FERRY is there)"},
             {"a == 'x' or a == 1 or a == 'x'", R"(a is 1 or "x")"},
             {"a.has('b')", "a.b is there"},
             {"lanes.*{speed > 50 and lit}",
              "lanes.*.speed is a number above 50 and lanes.*.lit is neither null nor false"},
             {"$1 == null or **.id == 7", "**.id is 7"},
             {"geo() within bbox(8, 47, 9, 48)", "the geometry meets bbox(8, 47, 9, 48)"},
             {"not (a == 1)", "anything"},
             {"a == null", "anything"},
             {"a in range(0, 1e18)...", "anything"}}) {
        CHECK(inWords(planOf(query, "x")) == words);
    }
}

TEST_CASE("only a test that every match must pass gives boxes") {
    for (const char* query :
         {"geo() within $1", "a and geometry intersects $1 and b", "$1 contains shape()",
          "geometry contains $1", "_{any(geo() touches $1)}",
          "(a or b) and distance_m(geo(), $1) < 500", "a or b and geo() crosses $1",
          "geo() within $1 or geo() within bbox(0, 0, 1, 1)",
          "let($b, buffer($1, 2), geo() within $b)"}) {
        CAPTURE(query);
        CHECK(!searchBoxesOf(planOf(query)).value_or(std::vector<Envelope>()).empty());
    }
    for (const char* query :
         {"geo() disjoint $1", "not (geo() within $1)", "geo() within $1 or a",
          "a and geo() within $1 or b", "(geo() within $1) == false", "geo(properties.g) within $1",
          "buffer(geo(), 1) intersects $1", "geo() within properties.g", "distance(geo(), $1) > 1",
          "count(geo() within $1)", "properties.(geometry within $1)",
          "try(geo() within $1, true)"}) {
        CAPTURE(query);
        CHECK(!searchBoxesOf(planOf(query)));
    }
}

TEST_CASE("a pattern's prefix is only what every match starts with") {
    for (const auto& [pattern, prefix] :
         std::initializer_list<std::pair<const char*, const char*>>{{"^Zü\\.r+x", "Zü.r"},
                                                                    {"abc?", "ab"},
                                                                    {"aü{0}", "a"},
                                                                    {"ab(c|d)", "ab"},
                                                                    {"ab[|]", "ab"},
                                                                    {"ab|c", ""},
                                                                    {"a[(]|c", ""},
                                                                    {"(?i)ab", ""},
                                                                    {"ab(?#)?", ""},
                                                                    {"ab\\E?", ""},
                                                                    {"a[](]|b", ""}}) {
        CHECK(literalPrefixOf(pattern) == prefix);
    }
}
