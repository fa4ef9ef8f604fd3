// Both sides of the system module must pass these; scripts/test-windows runs them under Wine.

#include "support/catch.hpp"
#include "system/file.hpp"
#include "system/folders.hpp"
#include "system/library.hpp"
#include "system/process.hpp"
#include "system/text_search.hpp"
#include "system/times.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <thread>

namespace {

namespace os = simfil::os;
using namespace std::chrono_literals;
using namespace std::string_literals;

#ifdef _WIN32
constexpr bool isWindows = true;
#else
constexpr bool isWindows = false;
#endif

/// Its name has characters that no legacy code page holds together.
class UnicodeFolder {
public:
    UnicodeFolder() { std::filesystem::create_directory(os::nativePath(path)); }
    UnicodeFolder(const UnicodeFolder&) = delete;
    UnicodeFolder& operator=(const UnicodeFolder&) = delete;
    ~UnicodeFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(os::nativePath(path), ignored);
    }

    [[nodiscard]] std::string write(const std::string& name, const std::string& bytes) const {
        std::ofstream(os::nativePath(path + '/' + name), std::ios::binary) << bytes;
        return path + '/' + name;
    }
    [[nodiscard]] std::vector<std::string> names() const {
        std::vector<os::FolderEntry> entries;
        REQUIRE(os::listFolder(path, entries));
        std::vector<std::string> names(entries.size());
        std::ranges::transform(entries, names.begin(), &os::FolderEntry::name);
        std::ranges::sort(names);
        return names;
    }

    const std::string path = os::textOfPath(std::filesystem::temp_directory_path()) +
                             "/Zürich 東京 " + std::to_string(os::processId());
};

std::string allBytesOf(const os::File& file) {
    std::string all;
    std::array<char, 5> block{};
    while (const std::size_t count = file.read(block)) all.append(block.data(), count);
    return all;
}

std::string awkwardBytes() { return "a\r\nb\n\x1a\0\xff"s; }

} // namespace

TEST_CASE("files with names in Unicode are listed and read byte for byte") {
    const UnicodeFolder folder;
    const std::string path = folder.write("Ελλάδα 🌍.json", awkwardBytes());
    CHECK(folder.names() == std::vector<std::string>{"Ελλάδα 🌍.json"});
    CHECK(os::factsOf(folder.path).kind == os::FileKind::Folder);
    CHECK(os::factsOf(path).kind == os::FileKind::Regular);
    CHECK(os::factsOf(path).size == awkwardBytes().size());
    CHECK(os::factsOf(path + "*").kind == os::FileKind::Missing);
    const os::File file = os::File::openForReading(path);
    CHECK(allBytesOf(file) == awkwardBytes());
    file.moveTo(3);
    CHECK(file.position() == 3);
    CHECK(allBytesOf(file) == awkwardBytes().substr(3));
    CHECK_THROWS_AS(os::File::openForReading(path + "x"), std::system_error);
    std::vector<os::FolderEntry> none;
    CHECK((os::listFolder(folder.path + "/missing", none) && none.empty()));
}

TEST_CASE("a backslash separates folders on Windows alone") {
    const UnicodeFolder folder;
    std::string path = folder.write("a.json", "1");
    std::ranges::replace(path, '/', '\\');
    CHECK((os::factsOf(path).kind == os::FileKind::Regular) == isWindows);
    CHECK(os::withSlashes(R"(C:\data\*.json)") ==
          (isWindows ? "C:/data/*.json" : R"(C:\data\*.json)"));
}

TEST_CASE("a pattern takes whole characters") {
    const auto [name, pattern, fits] = GENERATE(table<std::string, std::string, bool>(
        {{"a.json", "*.json", true},
         {"a.jsonl", "*.json", false},
         {"ü🌍", "??", true},
         {"🌍", "??", false},
         {"abcbd", "a*b?", true},
         {"", "*", true},
         {"b", "[a-c]", true},
         {"b", "[!a-c]", false},
         {"]", "[]a]", true},
         {"-", "[a-]", true},
         {"[a", "[a", true},
         {"ü", "[äöü]", true},
         {"A.JSON", "*.json", isWindows},
         {std::string(200, 'a'), "*a*a*a*a*a*a*a*a*b", false}}));
    CAPTURE(name, pattern);
    CHECK(os::fitsPattern(name, pattern) == fits);
}

TEST_CASE("a file is replaced whole or not at all") {
    const UnicodeFolder folder;
    const std::string path = folder.write("ö.json", "old");
    const os::FileVersion before = os::File::openForReading(path).version();
    os::Successor(path).file().write("abandoned");
    CHECK(folder.names().size() == 1);
    CHECK(os::File::openForReading(path).version() == before);

    os::Successor successor(path);
    successor.file().write(awkwardBytes());
    successor.complete(os::File::openForReading(path));
    CHECK(allBytesOf(os::File::openForReading(path)) == "old");
    successor.takeOver();
    CHECK(allBytesOf(os::File::openForReading(path)) == awkwardBytes());
    CHECK(os::File::openForReading(path).version() != before);
    CHECK(folder.names() == std::vector<std::string>{"ö.json"});
}

TEST_CASE("waiting for a pipe ends in time, and a pipe ends with its writer") {
    std::pair<os::File, os::File> pipe = os::File::pipe();
    std::array<char, 4> block{};
    CHECK(!pipe.first.readWithin(block, 5ms));
    CHECK((!pipe.first.isRegular() && !pipe.first.position()));
    std::thread writer([end = std::move(pipe.second)] { end.write(awkwardBytes()); });
    CHECK(allBytesOf(pipe.first) == awkwardBytes());
    writer.join();
}

TEST_CASE("a temporary file is written at an offset without losing its position") {
    const os::File file = GENERATE(true, false) ? os::File::temporary() : os::File::inMemory();
    file.write("abc");
    file.moveTo(1);
    file.writeAt(3, "de");
    CHECK(allBytesOf(file) == "bcde");
}

TEST_CASE("a library is loaded by its name") {
    const auto library =
        os::Library::open(isWindows ? "msvcrt.dll" : os::Library::fileNames("m", std::array{6})[0]);
    const auto find = [&](const char* name) { return library ? library->find(name) : nullptr; };
    void* floor = find("floor");
    REQUIRE(floor != nullptr);
    CHECK(reinterpret_cast<double (*)(double)>(floor)(2.5) == 2);
    CHECK(find("no_such_function") == nullptr);
    CHECK(!os::Library::open("no such library"));
    CHECK(!os::Library::lastFailure().empty());
}

TEST_CASE("the process knows its cores and its environment") {
    CHECK(os::coreCount() >= 1);
    CHECK(os::environmentVariable("PATH"));
    CHECK(!os::environmentVariable("SIMFIL_NO_SUCH_VARIABLE"));
}

TEST_CASE("bytes are found where they first stand") {
    const std::string sought = std::string(GENERATE(3U, 50U), 'a') + 'b';
    CHECK(os::findBytes(std::string(7, 'a') + sought + sought, sought) == 7);
    CHECK(os::findBytes(std::string(99, 'a'), sought) == std::string_view::npos);
}

TEST_CASE("a time is read alike on every system") {
    const auto [text, format, fields] = GENERATE(table<std::string, std::string, std::vector<long>>(
        {{"10/Oct/2000:13:55:36 -0700", "%d/%b/%Y:%T %z", {2000, 10, 10, 13, 55, 36, -25200, 26}},
         {"tuesday,  MAY 5 98 rest", "%A, %B %e %y", {1998, 5, 5, 0, 0, 0, 0, 18}},
         {"12:05:01 am 02/03/68", "%r %D", {2068, 2, 3, 0, 5, 1, 0, 20}},
         {"PM 7+05:30", "%p %l%z", {1900, 1, 1, 19, 0, 0, 19800, 10}},
         {"2024 060Z", "%Y %j%z", {2024, 2, 29, 0, 0, 0, 0, 9}},
         {"Sun Jan  2 03:04:05 2000", "%c", {2000, 1, 2, 3, 4, 5, 0, 24}},
         {"199945%", "%C%y%m%d%%", {1999, 4, 5, 0, 0, 0, 0, 7}},
         {"2024-13-01", "%F", {}},
         {"24:00", "%R", {}},
         {"+5", "%z", {}},
         {"Ju 1", "%b %d", {}}}));
    CAPTURE(text, format);
    const std::optional<os::ScannedTime> time = os::scanTime(text, format);
    CHECK((time ? std::vector<long>{time->year, time->month, time->day, time->hour, time->minute,
                                    time->second, time->secondsEastOfUtc,
                                    static_cast<long>(time->length)}
                : std::vector<long>()) == fields);
}
