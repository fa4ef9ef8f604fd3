// An index on a call is only sound if that call has one answer, however its operands reach it.

#include "support/catch.hpp"
#include "support/database.hpp"
#include "support/random.hpp"

#include <set>

namespace {

/// Coordinates in sevenths, which no double holds exactly.
std::string randomPositions(Random& random, std::size_t count, bool isRing) {
    std::vector<std::string> positions;
    while (positions.size() < count) {
        positions.push_back(fmt::format("{} {}", static_cast<double>(random.below(60)) / 7,
                                        static_cast<double>(random.below(60)) / 7));
    }
    if (isRing) positions.push_back(positions[0]);
    std::string text;
    for (const std::string& position : positions) text += (text.empty() ? "(" : ", ") + position;
    return text + ")";
}

std::string randomWkt(Random& random, bool mayNest = true) {
    switch (random.below(mayNest ? 6 : 5)) {
    case 0: return "POINT " + randomPositions(random, 1, false);
    case 1: return "MULTIPOINT " + randomPositions(random, 2 + random.below(20), false);
    case 2: return "LINESTRING " + randomPositions(random, 2 + random.below(6), false);
    case 3: return "LINESTRING " + randomPositions(random, random.oneIn(6) ? 70 : 2, false);
    case 4: return "POLYGON (" + randomPositions(random, 3 + random.below(3), true) + ")";
    default:
        return fmt::format("GEOMETRYCOLLECTION ({}, {}, {})", randomWkt(random, false),
                           randomWkt(random, false), randomWkt(random, false));
    }
}

/// As JSON. Operands of one call are mostly of one family, so that it has an answer.
std::string randomOperand(Random& random, std::size_t family) {
    switch (random.oneIn(6) ? random.below(4) : family) {
    case 0: return '"' + randomWkt(random) + '"';
    case 1:
        return random.pick(
            {"0", "1", "2", "-3", "2.0", "0.1", "7.25", "9007199254740993", "1e300"});
    case 2:
        return random.pick({R"("a")", R"("a,b")", R"("Straße")", R"("(a)|b")", R"("2020-02-03")",
                            R"("[1]")", R"("")"});
    default:
        return random.pick({"[1,2.0,\"a\",null,[1],5,6,7]", "[]", R"({"a":1,"b":[2]})",
                            R"([{"a":1},{"b":2}])", "true"});
    }
}

/// The built-in on the operands #0, #1 and so on; empty for those that take no plain values.
std::string callOf(const Database& db, const std::string& name, const std::string& signature,
                   Random& random) {
    if (name.starts_with('@')) return "";
    if (name.starts_with("as ")) return "(#0) " + name;
    if (name == "format") return "let($x, #0, format('{$x}'))";
    if (name == "let") return "let($x, #0, arr($x, #1))";
    if (!signature.starts_with(name + "(")) {
        if (std::ranges::count(signature, ' ') >= 2) return "(#0) " + name + " (#1)";
        return signature.starts_with('a') ? "(#0)" + name : name + " (#0)";
    }
    std::vector<std::string> calls;
    std::string operands;
    for (int i = 0; i < 6; ++i) {
        operands += fmt::format("{}#{}", i == 0 ? "" : ", ", i);
        const std::string call = fmt::format("{}({})", name, operands);
        if (db.cell("SELECT simfil_query_error(?)", {call}).index() == 0) calls.push_back(call);
    }
    return (name == "has" || name == "descend" ? "(#5)." : "") +
           calls.at(random.below(calls.size()));
}

enum class Source : std::uint8_t { Document, Parameter, Constant };

/// The answers of three rows in one statement, and of a loop of three within each.
std::set<std::string> answersOf(const Database& db, std::string query,
                                const std::vector<std::string>& operands,
                                const std::vector<Source>& sources) {
    std::string document;
    std::vector<Cell> arguments(2);
    for (std::size_t i = 0; i < operands.size(); ++i) {
        const std::string spelling = sources[i] == Source::Document    ? fmt::format("$.k{}", i)
                                     : sources[i] == Source::Parameter ? fmt::format("${}", i + 1)
                                     : operands[i].find_first_of("[{") == 0
                                         ? fmt::format("json('{}')", operands[i])
                                         : operands[i];
        if (const std::size_t at = query.find(fmt::format("#{}", i)); at != std::string::npos) {
            // Through a subscript, so that no spelling is a plain path, whose array would be
            // unpacked.
            query.replace(at, 2, fmt::format("array({})[0]", spelling));
        }
        document += fmt::format("{}\"k{}\":{}", i == 0 ? '{' : ',', i, operands[i]);
        arguments.emplace_back(operands[i]);
    }
    arguments[0] = document + "}";
    arguments[1] = fmt::format("arr(1, 2, 3).(try(array({}) as string, 'error'))", query);
    std::set<std::string> answers;
    for (const auto& row : db.rows("SELECT e.value FROM json_each('[1,2,3]'), simfil_each(?1, ?2, "
                                   "json(?3), json(?4), json(?5), json(?6), json(?7), json(?8)) e",
                                   arguments)) {
        answers.insert(std::get<std::string>(row[0]));
    }
    return answers;
}

} // namespace

TEST_CASE("each built-in gives one answer: first or later, constant, parameter or document") {
    const Database db;
    Random random(11);
    for (const auto& row : db.rows("SELECT name, signature FROM simfil_functions")) {
        const auto& name = std::get<std::string>(row[0]);
        int answered = 0;
        // A few built-ins take only rare operands, so they get more rounds.
        for (std::size_t round = 0; round < (answered > 0 ? 48 : 2000); ++round) {
            const std::string query = callOf(db, name, std::get<std::string>(row[1]), random);
            if (query.empty()) break;
            std::vector<std::string> operands(6);
            for (std::string& operand : operands) operand = randomOperand(random, round % 4);

            std::set<std::string> answers;
            for (int mix = 0; mix < 5; ++mix) {
                std::vector<Source> sources(6);
                for (Source& source : sources)
                    source = static_cast<Source>(mix < 3 ? static_cast<std::size_t>(mix)
                                                         : random.below(3));
                answers.merge(answersOf(db, query, operands, sources));
            }
            CAPTURE(query, operands, answers);
            REQUIRE(answers.size() == 1);
            answered += answers.contains("error") ? 0 : 1;
        }
        CAPTURE(name);
        CHECK((answered > 0 || name.starts_with('@')));
    }
}
