// Living in someone else's process.
#include "support/catch.hpp"
#include "support/database.hpp"

// For the type of the table of functions, without the macros that call through it.
#define SQLITE_CORE
#include <sqlite3ext.h>

#include <dlfcn.h>
#include <pthread.h>

#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <functional>
#include <thread>

namespace {

const std::string busyStatement = R"sql(
    SELECT sum(simfil_match(doc, 'name == re"n\d+" and geo() within buffer($1, 3) and distance_m(geo(), $1) < 1e6', 'POINT (2 2)'))
           + sum((SELECT count(*) FROM simfil_each(doc, 'sort(**{typeof _ == "int"})')))
    FROM (SELECT json_object('name', 'n' || value, 'geometry', json_object('type', 'Point', 'coordinates', json_array(value, 2))) AS doc
          FROM json_each('[0,1,2,3,4,5,6,7,8,9]')))sql";
constexpr std::int64_t busyAnswer = 6 + 20;

/// A copy under another name is a library of its own to the loader.
class LibraryCopy {
public:
    explicit LibraryCopy(const std::string& name)
        : path_(std::filesystem::temp_directory_path() / fmt::format("{}-{}.so", name, getpid())) {
        std::filesystem::copy_file(SIMFIL_LIBRARY, path_,
                                   std::filesystem::copy_options::overwrite_existing);
    }
    LibraryCopy(const LibraryCopy&) = delete;
    LibraryCopy& operator=(const LibraryCopy&) = delete;
    ~LibraryCopy() {
        std::error_code ignored;
        std::filesystem::remove(path_, ignored);
    }

    [[nodiscard]] const char* path() const { return path_.c_str(); }

private:
    std::filesystem::path path_;
};

/// The message with which the library answers a host of that version and table of functions.
std::string startWith(const char* library, const sqlite3_api_routines& host) {
    using Start = int (*)(sqlite3*, char**, const sqlite3_api_routines*);
    const auto start =
        reinterpret_cast<Start>(dlsym(dlopen(library, RTLD_NOW), "sqlite3_extension_init"));
    char* message = nullptr;
    const int code = start(nullptr, &message, &host);
    const std::unique_ptr<char, void (*)(void*)> owned(message, sqlite3_free);
    return code == SQLITE_OK ? "started" : message;
}

void runOnSmallStack(std::function<void()> work) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || !defined(NDEBUG)
    constexpr std::size_t stackSize = std::size_t{16} << 20;
#else
    constexpr std::size_t stackSize = std::size_t{512} << 10;
#endif
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stackSize);
    pthread_t thread{};
    const auto run = [](void* function) -> void* {
        (*static_cast<std::function<void()>*>(function))();
        return nullptr;
    };
    REQUIRE(pthread_create(&thread, &attributes, run, &work) == 0);
    pthread_join(thread, nullptr);
    pthread_attr_destroy(&attributes);
}

std::string repeated(const std::string& text, int count) {
    std::string all;
    while (count-- > 0) all += text;
    return all;
}

} // namespace

TEST_CASE("eight threads work with a connection each", "[threads]") {
    std::atomic<int> right = 0;
    std::vector<std::jthread> threads(8);
    for (std::jthread& thread : threads) {
        thread = std::jthread([&] {
            for (int round = 0; round < 10; ++round) {
                const Database db;
                for (int use = 0; use < 3; ++use) {
                    right += db.integer(busyStatement) == busyAnswer ? 1 : 0;
                }
            }
        });
    }
    threads.clear();
    CHECK(right == 8 * 10 * 3);
}

TEST_CASE("loading, using and closing a thousand times leaves nothing behind") {
    // LeakSanitizer watches the rest of the heap.
    const sqlite3_int64 before = sqlite3_memory_used();
    for (int round = 0; round < 1000; ++round) {
        REQUIRE(Database().integer(busyStatement) == busyAnswer);
    }
    CHECK(sqlite3_memory_used() == before);
}

TEST_CASE("an interrupt ends each kind of long work, and the connection goes on") {
    const Database db;
    db.script("SELECT simfil_limit('steps', 1e18), simfil_limit('regex_steps', 4e9)");
    // The interrupt comes from inside the statement, so it is pending when the query starts.
    const auto interrupt = [](sqlite3_context* context, int, sqlite3_value** arguments) {
        sqlite3_interrupt(sqlite3_context_db_handle(context));
        sqlite3_result_value(context, arguments[0]);
    };
    sqlite3_create_function(db.handle(), "interrupting", 1, SQLITE_UTF8, nullptr, interrupt,
                            nullptr, nullptr);
    std::string tooLargeToWatchClosely = "capture(_, '";
    for (int i = 0; i < 2500; ++i) tooLargeToWatchClosely += fmt::format("z{}|", i);
    tooLargeToWatchClosely += "a*a*[cd]')";
    for (const char* query :
         {tooLargeToWatchClosely.c_str(), "count(range(1, 9e17 as int)...)",
          "try(count(range(1, 9e17 as int)...))", "_ == re'(.*)(.*)(.*)(.*)[yz]'",
          "capture(_, '(a+)+[yz]')", "sum(range(1, 90)..., array($sum, $sum), 1).(_ == _)",
          "range(1, 9e17 as int)...{false}"}) {
        CAPTURE(query);
        const std::vector<Cell> arguments{'"' + std::string(100'000, 'a') + '"', query};
        CHECK(db.error("SELECT simfil_value(interrupting(?), ?)", arguments) == "interrupted");
        CHECK(sqlite3_errcode(db.handle()) == SQLITE_INTERRUPT);
        CHECK(db.error("SELECT count(*) FROM simfil_each(interrupting(?), ?)", arguments) ==
              "interrupted");
        CHECK(db.integer("SELECT simfil_value('[1]', 'sum(range(1, 200000)...)')") ==
              20'000'100'000);
    }
}

TEST_CASE("the deepest queries and documents fit a 512 KiB stack") {
    const auto nested = [](const std::string& opening, const std::string& closing,
                           int depth = 200) {
        return repeated(opening, depth) + "1" + repeated(closing, depth);
    };
    const std::vector<std::string> queries{nested("(", ")"),
                                           nested("-", ""),
                                           nested("_{", "}"),
                                           nested("_[", "]"),
                                           nested("_.(", ")"),
                                           nested("{a: ", "}"),
                                           nested("sum(*, ", ")"),
                                           nested("let($x, *, ", ")"),
                                           nested("sort(*, ", ")"),
                                           nested("select(*, ", ")"),
                                           nested("a or a == a in a | a + a * try(", ")"),
                                           nested("_[0, :", "]"),
                                           "a" + repeated(".a", 100'000),
                                           "a" + repeated("{a}[0]?...", 10'000),
                                           "1" + repeated(" as int + a", 10'000),
                                           "arr(1" + repeated(", a", 10'000) + ")",
                                           "$ == $",
                                           "distinct(arr($, $))",
                                           "sort(arr($, $))",
                                           "count(**.a)",
                                           "last(**).@path",
                                           "json(_ as string)",
                                           "_ == re'" + nested("(", ")", 240) + "'"};
    const std::vector<Cell> documents{nested("[", "]", 1000), nested("{a:", "}", 1000)};
    std::vector<std::string> outcomes;
    runOnSmallStack([&] {
        const Database db;
        for (const Cell& document : documents) {
            for (const std::string& query : queries) {
                outcomes.push_back(
                    db.error("SELECT simfil_value(?1, ?2), (SELECT simfil_diagnose(?1, ?2))",
                             {document, query}));
            }
            db.script("DROP TABLE IF EXISTS t; CREATE TABLE t(doc)");
            outcomes.push_back(db.error("INSERT INTO t VALUES (simfil_json(?))", {document}));
            outcomes.push_back(db.error("SELECT * FROM simfil_describe('t')"));
        }
        outcomes.push_back(db.error("SELECT simfil_rule(json_object('$query', ?))",
                                    {nested("a or a == a in a | a + a * try(", ")", 190)}));
        outcomes.push_back(db.error("SELECT simfil_rule(?)", {nested("{\"a\":", "}", 55)}));
    });
    for (const std::string& outcome : outcomes) {
        CAPTURE(outcome);
        CHECK((outcome == "no error" || holds(outcome, " needs ")));
    }
}

TEST_CASE("the library loads under any name, and twice") {
    const LibraryCopy copy("renamed");
    const Database db(":memory:", copy.path());
    CHECK(db.error("SELECT load_extension(?)", {copy.path()}) == "no error");
    CHECK(db.integer(busyStatement) == busyAnswer);
}

TEST_CASE("a host that is too old, or a second copy of SQLite, gets a message") {
    static sqlite3_api_routines host{};
    host.libversion_number = [] { return 3'022'000; };
    host.libversion = [] { return "3.22.0"; };
    host.mprintf = sqlite3_mprintf;
    host.free = sqlite3_free;
    const LibraryCopy copy("old-host");
    CHECK(startWith(copy.path(), host) ==
          "simfil: needs SQLite 3.31.0 or newer, but this is 3.22.0");
    const sqlite3_api_routines other = host;
    CHECK(holds(startWith(copy.path(), other), "another copy of SQLite"));
}

TEST_CASE("a host's own ST_ functions stay") {
    const Database db(":memory:", nullptr);
    sqlite3_create_function(
        db.handle(), "ST_MinX", 1, SQLITE_UTF8, nullptr,
        [](sqlite3_context* context, int, sqlite3_value**) { sqlite3_result_int(context, 7); },
        nullptr, nullptr);
    db.load(SIMFIL_LIBRARY);
    CHECK(db.rows("SELECT ST_MinX(NULL), ST_MaxX(NULL)") == Table{{7, {}}});
}
