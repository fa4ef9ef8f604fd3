#include "parser/parser.hpp"

#include "parser/unfinished.hpp"
#include "parser/words.hpp"
#include "support/catch.hpp"
#include "support/random_queries.hpp"

using namespace simfil::syntax;

namespace {

std::string outline(const Tree& tree, NodeId id) {
    const Node& node = tree[id];
    std::string text =
        "(" + std::to_string(static_cast<int>(node.kind)) + " " +
        (node.kind > NodeKind::False && node.kind != NodeKind::Current ? node.text : "");
    for (const NodeId child : node.children) text += outline(tree, child);
    return text + ")";
}

std::string outline(std::string_view query) {
    const Tree tree = parse(query);
    return outline(tree, tree.root());
}

} // namespace

TEST_CASE("operators group by the precedence table") {
    CHECK(outline("a or b and c") == outline("(a or b) and c"));
    CHECK(outline("a == b < c | d + e * f") == outline("a == (b < (c | (d + (e * f))))"));
    CHECK(outline("-a as int * b") == outline("((-a) as int) * b"));
    CHECK(outline("not a.b{c}[0]...") == outline("not ((((a.b){c})[0])...)"));
    CHECK(outline("a - b - c") != outline("a - (b - c)"));
}

TEST_CASE("printing drops comments and needless parentheses") {
    CHECK(print(parse("( a ) . b -- why\n AND ((1 + 2) * (3))")) == "a.b and (1 + 2) * 3");
    CHECK(print(parse("{x = FERRY}['k', 1:]")) == "_{x == FERRY}[\"k\", 1:null:null]");
}

TEST_CASE("printing and parsing again changes nothing") {
    Random random(1);
    for (int round = 0; round < 3000; ++round) {
        const std::string query = randomQuery(random);
        const std::string printed = print(parse(query));
        CAPTURE(query, printed);
        REQUIRE(outline(printed) == outline(query));
    }
}

TEST_CASE("any key can be written as a member") {
    for (const std::string key : {"a", "", "_", "null", "AND", "a b", "0", "$1", "$x", "@key",
                                  "q\"r", "\\", "höhe", "“", "\n"}) {
        CAPTURE(key);
        for (const std::string& query : {memberAtStart(key), "a." + memberAfterDot(key)}) {
            const Tree tree = parse(query);
            const Node& name = tree[tree.root()].kind == NodeKind::Path
                                   ? tree[tree[tree.root()].children[1]]
                                   : tree[tree.root()];
            CHECK(name.kind == NodeKind::Name);
            CHECK(name.text == key);
        }
    }
}

TEST_CASE("an error gives the line and column in characters, and marks the spot") {
    CHECK(pointAt("höhe >> x", {6, 8}, "bad") == "bad (column 6)\n  höhe >> x\n       ^^");
    CHECK(pointAt("a\n and b", {7, 8}, "bad") == "bad (line 2, column 6)\n   and b\n       ^");
    CHECK(
        pointAt(std::string(5000, 'a') + "!" + std::string(5000, 'b'), {5000, 5001}, "bad").size() <
        200);
}

TEST_CASE("the end of an unfinished query is found") {
    const UnfinishedEnd word = scanUnfinished("f(a{'}' == b[1].na");
    CHECK(word.typed == "na");
    CHECK(word.closers == "})");
    const UnfinishedEnd string = scanUnfinished("tags.\"addr:");
    CHECK(string.isInString);
    CHECK(string.start == 5);
    CHECK(scanUnfinished("a -- (").isInComment);
}
