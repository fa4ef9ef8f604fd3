
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/random.hpp"

using namespace simfil;

namespace {

/// The format, then `line:text` for each record, then any error. The source trickles byte by byte.
std::string split(std::string_view content, std::size_t lookahead = ReadOptions().lookahead) {
    Session session;
    ReadOptions options;
    options.lookahead = lookahead;
    const Reading reading = readFiles(session, {std::string(content)}, options, 1);
    std::string records(nameOf(reading.format));
    for (const Reading::Row& row : reading.rows)
        records += fmt::format(" {}:{}", row.line, row.text);
    return reading.error.empty()
               ? records
               : records + " ERROR " + reading.error.substr(reading.error.find(": ") + 2);
}

} // namespace

TEST_CASE("the format is told from the content") {
    CHECK(split("") == "document");
    CHECK(split("42\n") == "document 1:42");
    CHECK(split("\n[1,\n \"]\", {\"a\":[2]}]") == "array 2:1 3:\"]\" 3:{\"a\":[2]}");
    CHECK(split("[1]\n[2]") == "jsonl 1:[1] 2:[2]");
    CHECK(split("{}\r\n\r\n {}\r\n") == "jsonl 1:{} 3:{}");
    CHECK(split("{}\r{}\r") == "jsonl 1:{} 2:{}");
    CHECK(split("\x1E{\n}\n\x1E\x1E[]\n") == "json-seq 1:{\n} 3:[]");
    CHECK(split("{\n\"a\":1\n}\n{\n}") == "concatenated 1:{\n\"a\":1\n} 4:{\n}");
    CHECK(split("{\"a\":\n{\"b\":1}\n}") == "document 1:{\"a\":\n{\"b\":1}\n}");
    CHECK(split("[]\n{\n \"a\": 2\n}") == "concatenated 1:[] 2:{\n \"a\": 2\n}");
    CHECK(split("// note\n[1, /* ] */ 'a]',]") == "array 2:1 2:'a]'");
}

TEST_CASE("comments and zero bytes after a lone document belong to no record") {
    CHECK(split("{\"a\":1}\n/*\n a note\n*/\n") == "document 1:{\"a\":1}");
    CHECK(split("[1,2] // note\n/* a\nb */") == "array 1:1 1:2");
    CHECK(split(std::string("{}\n\0", 4)) == "document 1:{}");
    CHECK(split(std::string("{}\n[]\n\0\0", 8)) == "jsonl 1:{} 2:[]");
    CHECK(holds(split("[\n/* /* /* 1]"), "cut off inside a comment"));
}

TEST_CASE("lines may end in CR, also in UTF-16") {
    CHECK(split(std::string("{\0}\0\r\0[\0]\0\r\0", 12)) == "jsonl 1:{} 2:[]");
    CHECK(split("a long line\rof progress {}\n{}\n{}") ==
          "jsonl 1:a long line\rof progress {} 2:{} 3:{}");
    CHECK(holds(split("[\r1,\r{\"a\":\rtru}]"), "at line 4"));
}

TEST_CASE("only a FeatureCollection is split into its features") {
    CHECK(split(R"({"type":"FeatureCollection","features":[{},{}],"n":1})") ==
          "featurecollection 1:{} 1:{}");
    CHECK(split(R"({"n":{"features":[0]},"features":[{}],"type":"FeatureCollection"})") ==
          "featurecollection 1:{}");
    CHECK(split(R"({"features":[],"type":"FeatureCollection"})") == "featurecollection");
    CHECK(split(R"({"features":["abs"]})") == R"(document 1:{"features":["abs"]})");
    CHECK(split(R"({"type":"car","features":[{}]})") ==
          R"(document 1:{"type":"car","features":[{}]})");
}

TEST_CASE("what is longer than the lookahead is still told apart") {
    const std::string feature = R"({"type":"Feature"})";
    CHECK(split("{\"features\":[" + feature + "," + feature + "],\"type\":\"FeatureCollection\"}",
                30) == "featurecollection 1:" + feature + " 1:" + feature);
    CHECK(split(feature + "\n{\n" + feature, 8) == "jsonl 1:" + feature + " 2:{ 3:" + feature);
    CHECK(holds(split("[1,2,3,4,5,6,7,8,9]\n[1]", 8), "ERROR malformed JSON: a second document"));
}

TEST_CASE("a bad line is delivered, even the first") {
    CHECK(split("{\"v\":\n{}\n{}") == "jsonl 1:{\"v\": 2:{} 3:{}");
    CHECK(split("\"abc\n{\"a\":1}\n{}") == "jsonl 1:\"abc 2:{\"a\":1} 3:{}");
    CHECK(split("{\n{}\n{}") == "jsonl 1:{ 2:{} 3:{}");
    CHECK(split("{}\n// note\n{\n{}") == "jsonl 1:{} 2:// note 3:{ 4:{}");
    CHECK(split("1}\n\x1E{}\n") == "json-seq 1:1} 2:{}");
    CHECK(split("export of today\n{}") == "jsonl 1:export of today 2:{}");
    CHECK(split("{}\n{\"a\n{}") == "jsonl 1:{} 2:{\"a 3:{}");
}

TEST_CASE("damage in one document is an error with its line") {
    CHECK(holds(split("[1,\n2"), "ERROR the file is cut off at line 2"));
    CHECK(holds(split("[\n{\"a\":\"x"), "cut off inside a string"));
    CHECK(holds(split("[\n{},\n{}\n{}]"), "expected ',' or ']', at line 4"));
    CHECK(holds(split("[1,\n{\"a\":tru}]"), "expected a value, at line 2"));
    CHECK(holds(split("{\"type\":\"FeatureCollection\",\"features\":[\n{}\n]"), "cut off"));
    CHECK(holds(split("[\"Z\xFCrich\"]"), "legacy code page"));
    CHECK(holds(split("[1,\xE9]"), "byte 0xE9"));
    CHECK(holds(split("PK\x03\x04 and so on"), "zip archive"));
}

TEST_CASE("malformed YAML is an error, and leaves nothing for a leak checker to find") {
    Session session;
    ReadOptions options;
    options.format = FileFormat::Yaml;
    for (const char* text : {"[", "a: 'b", "a: b: c", "- *x"})
        CHECK(holds(readFiles(session, {text}, options, 9).error, "malformed YAML"));
}

TEST_CASE("a record is cut at the same place however its bytes arrive") {
    Session session;
    for (unsigned seed = 0; seed < 300; ++seed) {
        Random random(seed);
        std::string array = "[";
        for (int i = 0; i < 20; ++i) {
            array += "[";
            for (std::size_t count = random.below(30); count > 0; --count) {
                array += random.oneIn(30)
                             ? random.pick({R"("\"]",)", "']\"',", "/*]\"*/", R"("\\",)"})
                             : random.pick({"1,", R"("]}",)", "[{}],", R"("it's a/b",)", R"("",)"});
            }
            array += "],";
        }
        const Reading reading = readFiles(session, {array + "]"}, {}, 1 + random.below(400));
        CHECK(reading.error.empty());
        std::string joined = "[";
        for (const Reading::Row& row : reading.rows) joined += row.text + ",";
        CHECK(joined == array);
        CHECK(reading.rows.size() == 20);
    }
}
