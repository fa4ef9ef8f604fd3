// Pins what programs and stored schemas rely on. Lines may be added here, never changed.
#include "support/catch.hpp"
#include "support/database.hpp"

namespace {

std::string listed(const Database& db, const std::string& sql) {
    std::string text;
    for (const auto& row : db.rows(sql)) text += std::get<std::string>(row[0]) + "\n";
    return text;
}

/// The numbers of arguments, up to 12, that are not refused for their number.
std::string acceptedCounts(const Database& db, const std::string& form, const std::string& name) {
    std::string counts;
    std::string arguments;
    for (int count = 0; count <= 12; arguments += count++ == 0 ? "NULL" : ", NULL") {
        const std::string message = db.error(fmt::format("SELECT {}{}({})", form, name, arguments));
        if (!holds(message, "number of arguments") && !holds(message, "too many arguments") &&
            !holds(message, "lacks its argument")) {
            counts += fmt::format(" {}", count);
        }
    }
    return counts;
}

} // namespace

TEST_CASE("the functions keep their names, argument counts and flags") {
    const Database db;
    std::string surface;
    for (const auto& row :
         db.rows("SELECT lower(name), iif(type = 's', 'scalar', 'aggregate') || iif(flags & 0x800, "
                 "' deterministic', '') || iif(flags & 0x80000, ' direct-only', '') || iif(flags & "
                 "0x200000, ' innocuous', '') "
                 "FROM pragma_function_list WHERE name LIKE 'simfil%' OR name LIKE 'st\\_%' ESCAPE "
                 "'\\' ORDER BY 1")) {
        const auto& name = std::get<std::string>(row[0]);
        surface += fmt::format("{}: {};{}\n", name, std::get<std::string>(row[1]),
                               acceptedCounts(db, "", name));
    }
    CHECK(surface == R"(simfil_array: scalar deterministic innocuous; 2 3 4 5 6 7 8 9 10 11
simfil_collect: aggregate deterministic innocuous; 1
simfil_debug: scalar innocuous; 0
simfil_diagnose: aggregate deterministic innocuous; 2 3 4 5 6 7 8 9 10 11
simfil_gpkg: scalar deterministic innocuous; 1 2
simfil_json: scalar deterministic innocuous; 1 2
simfil_json_error: scalar deterministic innocuous; 1 2
simfil_limit: scalar direct-only; 1 2
simfil_lint: scalar deterministic innocuous; 1
simfil_match: scalar deterministic innocuous; 2 3 4 5 6 7 8 9 10 11
simfil_plan: scalar direct-only; 2 3 4 5 6 7 8 9 10 11
simfil_query_error: scalar deterministic innocuous; 1
simfil_remove: scalar deterministic innocuous; 2 3 4 5 6 7 8 9 10 11
simfil_replace: scalar deterministic innocuous; 3 4 5 6 7 8 9 10 11 12
simfil_rule: scalar deterministic innocuous; 1 2
simfil_save_layer: aggregate direct-only; 2
simfil_set: scalar deterministic innocuous; 3 4 5 6 7 8 9 10 11 12
simfil_svg: aggregate deterministic innocuous; 1 2 3
simfil_union: aggregate deterministic innocuous; 1
simfil_value: scalar deterministic innocuous; 2 3 4 5 6 7 8 9 10 11
simfil_version: scalar deterministic innocuous; 0
st_isempty: scalar deterministic innocuous; 1
st_maxx: scalar deterministic innocuous; 1
st_maxy: scalar deterministic innocuous; 1
st_minx: scalar deterministic innocuous; 1
st_miny: scalar deterministic innocuous; 1
)");
}

TEST_CASE("the tables keep their names, columns and argument counts") {
    const Database db;
    std::string surface;
    for (const auto& row : db.rows("SELECT name FROM pragma_module_list WHERE name LIKE 'simfil%' "
                                   "AND name NOT IN ('simfil_index', 'simfil_table') ORDER BY 1")) {
        const auto& name = std::get<std::string>(row[0]);
        surface += fmt::format(
            "{}: {};{}\n", name,
            db.text("SELECT group_concat(name, ' ') FROM pragma_table_xinfo(?) WHERE NOT hidden",
                    {name}),
            acceptedCounts(db, "* FROM ", name));
    }
    CHECK(surface == R"(simfil_complete: text kind start; 2 3
simfil_describe: path types rows min max example; 1 2
simfil_each: key value type fullkey; 2 3 4 5 6 7 8 9 10 11
simfil_explain: address opcode operands summary; 1
simfil_features: fid feature; 1 2 3 4 5 6 7 8 9 10 11
simfil_functions: name signature summary example; 0
simfil_nearest: fid feature distance; 2 3 4 5 6 7 8 9 10 11 12
simfil_read: doc file format line; 1 2 3 4 5 6 7 8 9 10 11 12
simfil_slurp: key value type fullkey; 2 3 4 5 6 7 8 9 10 11 12
simfil_trace: name calls micros results; 2 3 4 5 6 7 8 9 10 11
)");
    CHECK(listed(db, "SELECT name FROM pragma_table_xinfo('simfil_each') WHERE hidden LIMIT 3") ==
          "simfil_json\nsimfil_query\nsimfil_1\n");
}

TEST_CASE("an index keeps its columns") {
    const Database db;
    db.script("CREATE TABLE t(id INTEGER PRIMARY KEY, j); CREATE VIRTUAL TABLE i USING "
              "simfil_index(t, j)");
    CHECK(db.text("SELECT group_concat(name, ' ') FROM pragma_table_xinfo('i') WHERE NOT hidden") ==
          "key doc");
    CHECK(acceptedCounts(db, "* FROM ", "i") == " 0 1 2 3 4 5 6 7 8 9 10");
}
