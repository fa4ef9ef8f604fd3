// Runs tests/cases/*.jsonl. A case is one JSON line, with
//   what to run:  "query" on "doc" (a name in docs.json) or on "json", with optional "args";
//                 or "sql", after an optional "setup" script
//   what must be: "values" (simfil_array's result), "rows", or "error" (part of the message);
//                 an error may have a "column"; "from_host" marks one that SQLite raises itself
// Ints and floats are told apart; floats agree to "tolerance" (relative, default 1e-12).
// The expected values are model-labelled from the specification; original.jsonl holds queries on
// which a model of the language and the original simfil agree.
#include "support/catch.hpp"
#include "support/database.hpp"

#include <simdjson.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>

namespace {

using Json = simdjson::dom::element;

Cell cellFrom(Json json) {
    if (json.is_int64()) return std::int64_t{json};
    if (json.is_double()) return double{json};
    if (json.is_bool()) return std::int64_t{bool{json} ? 1 : 0};
    return json.is_string() ? Cell(std::string(std::string_view(json))) : Cell();
}

bool sameCell(const Cell& a, const Cell& b, double tolerance) {
    const auto* x = std::get_if<double>(&a);
    const auto* y = std::get_if<double>(&b);
    return a == b ||
           (x != nullptr && y != nullptr && std::abs(*x - *y) <= tolerance * std::abs(*y));
}

bool sameJson(Json a, Json b, double tolerance) {
    if (a.type() != b.type()) return false;
    if (a.is_array()) {
        const simdjson::dom::array x = a;
        const simdjson::dom::array y = b;
        return x.size() == y.size() &&
               std::equal(x.begin(), x.end(), y.begin(),
                          [&](Json p, Json q) { return sameJson(p, q, tolerance); });
    }
    if (!a.is_object()) return sameCell(cellFrom(a), cellFrom(b), tolerance);
    const simdjson::dom::object x = a;
    const simdjson::dom::object y = b;
    return x.size() == y.size() && std::equal(x.begin(), x.end(), y.begin(), [&](auto p, auto q) {
               return p.key == q.key && sameJson(p.value, q.value, tolerance);
           });
}

std::string lowered(std::string text) {
    std::ranges::transform(text, text.begin(),
                           [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    return text;
}

class Case {
public:
    Case(const std::string& line, const Database& db)
        : fields_(parser_.parse(line)), line_(line), db_(db) {
        if (has("tolerance")) tolerance_ = fields_["tolerance"];
    }

    void run(const std::string& documents) const {
        if (has("setup")) {
            const Database own;
            own.script(text("setup"));
            runSql(own);
        } else if (has("sql")) {
            runSql(db_);
        } else {
            // SQLite cuts the document out with its numbers as they are written.
            const std::string json = has("doc")
                                         ? db_.text("SELECT ? -> ?", {documents, text("doc")})
                                         : db_.text("SELECT coalesce(? -> 'json', '{}')", {line_});
            runQuery(json);
            if (hostHasJsonb()) runQuery(db_.cell("SELECT jsonb(?)", {json}));
        }
    }

private:
    [[nodiscard]] bool has(const char* name) const {
        return fields_[name].error() == simdjson::SUCCESS;
    }
    [[nodiscard]] std::string text(const char* name) const {
        return std::string(std::string_view(fields_[name]));
    }

    void checkError(const std::string& message) const {
        CAPTURE(message);
        CHECK((message.starts_with("simfil: ") || has("from_host")));
        CHECK(message != "no error");
        CHECK(holds(lowered(message), lowered(text("error"))));
        if (has("column")) {
            CHECK(holds(message, fmt::format("(column {})\n", std::int64_t{fields_["column"]})));
        }
    }

    void runSql(const Database& db) const {
        if (has("error")) return checkError(db.error(text("sql")));
        Table wanted;
        for (const Json row : simdjson::dom::array(fields_["rows"])) {
            wanted.emplace_back();
            for (const Json cell : simdjson::dom::array(row)) {
                wanted.back().push_back(cellFrom(cell));
            }
        }
        const auto sameRow = [&](const auto& a, const auto& b) {
            return std::ranges::equal(
                a, b, [&](const Cell& x, const Cell& y) { return sameCell(x, y, tolerance_); });
        };
        CHECK(std::ranges::equal(db.rows(text("sql")), wanted, sameRow));
    }

    void runQuery(const Cell& document) const {
        std::vector<Cell> arguments{document, text("query")};
        std::string marks = "?1, ?2";
        if (has("args")) {
            for (const Json argument : simdjson::dom::array(fields_["args"])) {
                arguments.push_back(cellFrom(argument));
                marks += fmt::format(", ?{}", arguments.size());
            }
        }
        const std::string sql = fmt::format(
            "SELECT simfil_array({0}), simfil_match({0}), (SELECT count(*) FROM simfil_each({0}))",
            marks);
        if (has("error")) return checkError(db_.error(sql, arguments));
        const std::vector<Cell> row = db_.rows(sql, arguments).at(0);
        const auto& got = std::get<std::string>(row[0]);
        CAPTURE(got);
        simdjson::dom::parser parser;
        const simdjson::dom::array wanted = fields_["values"];
        CHECK(sameJson(parser.parse(got), fields_["values"], tolerance_));
        bool isMatch = false;
        for (const Json value : wanted) isMatch = isMatch || !value.is_bool() || bool{value};
        CHECK(std::get<std::int64_t>(row[1]) == (isMatch ? 1 : 0));
        CHECK(std::get<std::int64_t>(row[2]) == static_cast<std::int64_t>(wanted.size()));
    }

    simdjson::dom::parser parser_;
    Json fields_;
    const std::string& line_;
    const Database& db_;
    double tolerance_ = 1e-12;
};

} // namespace

TEST_CASE("the case files pass, on JSONB too where the host writes it") {
    const std::filesystem::path folder = SIMFIL_SOURCE "/tests/cases";
    std::string documents;
    std::getline(std::ifstream(folder / "docs.json"), documents, '\0');
    const Database db;
    int count = 0;
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        if (entry.path().extension() != ".jsonl") continue;
        std::ifstream file(entry.path());
        for (std::string line; std::getline(file, line); ++count) {
            CAPTURE(entry.path().filename(), line);
            CHECK_NOTHROW(Case(line, db).run(documents));
        }
    }
    CHECK(count > 1000);
}

TEST_CASE("the run that is meant for a recent SQLite has one") {
    CHECK((hostHasJsonb() || std::getenv("SIMFIL_EXPECTS_JSONB") == nullptr));
}
