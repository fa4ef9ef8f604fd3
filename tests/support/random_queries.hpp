#pragma once

#include "support/random.hpp"

/// Well-formed queries over the names that RandomDocuments uses. Many fail when they run.
inline std::string randomQuery(Random& random, int depth = 4) {
    if (depth == 0 || (depth < 4 && random.oneIn(4))) {
        return random.pick({"a", "b", "c", "a.b", "*", "*", "**", "_", "$", "**.a", "**.version_added", "*.höhe", "_.\"x \\\"y\"",
                            "0", "1", "2", "(-1)", "2.5", "null", "true", "false", "'a'", "''", "re'[a-z]+'", "b'a'", "$1", "$x",
                            "FERRY", "@key", "@parent", "@path", "@ancestors", "range(1, 3)", "descend(1, 2)", "point(1, 2)"});
    }
    // Each ? is filled with a smaller query, and a ; becomes the question mark itself.
    const std::string shape = random.pick({
        "? + ?", "? - ?", "? * ?", "? / ?", "(?) % (?)", "? == ?", "? != ?", "? < ?", "? >= ?", "? and ?", "? or ?", "? in ?", "? contains ?",
        "not ?", "typeof ?", "#(?)", "-(?)", "? as string", "? as int", "(?);", "(?)...", "(?).(?)", "(?).a", "(?).*", "(?).**", "(?).**.b",
        "(?){?}", "(?){?}", "(?)[?]", "(?)[0, ?]", "(?)[1:]", "(?)[::-1]", "{k: ?, 'l m': ?}", "any(?)", "each(?)", "each((?){?})", "count(?, ?)",
        "arr(?, ?)", "select(?, 1, 2)", "sum(?)", "sum(?, ?, 1)", "sum(?, $sum + $val + $idx, '')", "if(?, ?, ?)", "let($x, ?, ?)", "try(?)",
        "try(?, ?)", "try(?, ?)", "array(?)", "object(?, ?, ?)", "group(?, ?)", "runs(?, ?)", "sort(?)", "sort(?, ?)", "distinct(?)", "reverse(?)",
        "first(?)", "last(?)", "max(?)", "join(?, '-')", "keys(?)", "has(?)", "json((?) as string)", "split((?) as string, ',')",
        "upper((?) as string)", "trace(?)", "try(geo(?) within bbox(0, 0, 2, 2))"});
    std::string query;
    for (const char c : shape) query += c == '?' ? randomQuery(random, depth - 1) : std::string(1, c == ';' ? '?' : c);
    return query;
}
