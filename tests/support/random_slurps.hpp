#pragma once

#include "support/random.hpp"

/// Records and queries over all of them, which fit each other often enough to give answers.
class RandomSlurps {
public:
    explicit RandomSlurps(Random& random) : random_(random) {}

    std::string record() {
        if (random_.oneIn(12))
            return random_.pick({"null", "false", "7", "[1,2]", "{}", "\"x\"", "{\"n\":"});
        if (random_.oneIn(12))
            return R"({"type":"Feature","crs":"EPSG:2056","geometry":{"type":"Point","coordinates":[2600000.0,1200000]}})";
        std::string text = R"({"k":)" + key() + R"(,"n":)" + number();
        if (!random_.oneIn(4))
            text += R"(,"t":[)" + random_.pick({"", "1", "1.50,null,2", "\"a\",[3]"}) + "]";
        if (random_.oneIn(6)) text += R"(, o: {'n': 3, "n": 4})";
        return text + "}";
    }

    /// The manual promises that none of these builds the array.
    std::string streamingQuery() {
        switch (random_.below(6)) {
        case 0: return stream("*") + place();
        case 1: return "{a: " + total("*") + ", b: array(" + picks("*") + ")}";
        case 2: return groups("*", 1);
        case 3: return picks("*") + place();
        case 4: return "try(" + total("*") + ", 'failed')";
        default: return total("*");
        }
    }

    std::string anyQuery() {
        if (!random_.oneIn(3)) return streamingQuery();
        return fill(random_.pick({"array(?)",
                                  "join(?, ',')",
                                  "?.@index",
                                  "?.@parent.n",
                                  "select(?, 1, 3)",
                                  "arr(?, #_)",
                                  "first(arr(?))",
                                  "count(?, ?)",
                                  "each(?, true)",
                                  "? == null",
                                  "let($x, max(*.n), ?{_ == $x})",
                                  "sum(?, $sum + 1)",
                                  "reverse(?).@path",
                                  "top(?, 2).@ancestors.@kind",
                                  "group(?, k)",
                                  "group(?, k).items.*.n",
                                  "format('{count(?)}')",
                                  "top(?, count(*) / 3)",
                                  "sort(?, n).@key",
                                  "count(**.n) + sum($.*.n)",
                                  "first(?).@level",
                                  "each(trace(?))"}));
    }

private:
    std::string key() {
        return random_.pick({"\"a\"", "\"a\"", "\"b\"", "\"\\u0061\"", "null", "1", "1.0", "[1]",
                             "[1.0]", R"({"x":1,"y":2})", R"({"y":2,"x":1})",
                             "15878708649682983132", "15878708649682983133"});
    }

    std::string number() {
        if (random_.oneIn(60)) return random_.pick({"\"12\"", "true", "[]"});
        return random_.pick(
            {"0", "1", "2", "2", "0.1", "0.7", "1e16", "-3", "9223372036854775807", "null"});
    }

    std::string fill(std::string form) {
        for (std::size_t at = 0; (at = form.find('?')) != std::string::npos;)
            form.replace(at, 1, stream("*"));
        return form;
    }

    std::string stream(const std::string& elements) {
        return elements +
               random_.pick({"", "", "{n > 0}", "{k == $1}", "{n}{k}", "{_ == null}", "{z}",
                             "{6 / (n as int) > 1}"}) +
               random_.pick({"",           ".n",           ".n",
                             ".n",         ".k",           ".t",
                             ".t.*",       ".t[0]",        ".n{_ != 2}",
                             ".**.n",      ".z",           ".(1 / n)",
                             ".{k, n}",    ".{r: _}",      ".geometry",
                             ".shape()",   ".range(1, 2)", ".@line",
                             ".o.*.@key",  ".t.*.@parent", ".(k as bytes)",
                             R"(.re("a"))"});
    }

    std::string values(const std::string& elements) {
        return stream(elements) +
               random_.pick({"", "", "", "", "", " > 1", " == null", " as int", "...", " or 0"});
    }

    std::string total(const std::string& elements) {
        if (random_.oneIn(8)) return "quantile(" + values(elements) + ", arr(0, 0.3, 1))";
        if (random_.oneIn(12)) return elements == "*" ? "#_" : "#items";
        return random_.pick({"sum", "sum", "avg", "count", "any", "none", "each", "min", "max",
                             "first", "last"}) +
               "(" + values(elements) + ")";
    }

    std::string picks(const std::string& elements) {
        const std::string some = values(elements);
        switch (random_.below(6)) {
        case 0: return "distinct(" + some + ")";
        case 1: return "tally(" + some + ")" + random_.pick({"", ".value"});
        case 2: return "top(" + some + ", " + random_.pick({"0", "1", "3", "99"}) + ")";
        case 3: return "top(" + some + ", 3, " + random_.pick({"n", "k", "t", "1 / n"}) + ")";
        case 4: return "select(sort(" + some + "), 1, 2)";
        default: return "select(sort(" + some + ", k), 2)";
        }
    }

    std::string place() {
        return random_.pick({"", "", "", ".@line", ".{@file, v: _}", ".crs(_)"});
    }

    std::string groups(const std::string& elements, int depth) {
        const std::string all = "group(" + elements + random_.pick({"", "{n > 0}"}) + ", " +
                                random_.pick({"k", "k", "t", "n", "2 / n"}) + ")";
        const std::string chosen = random_.oneIn(2)   ? all
                                   : random_.oneIn(2) ? all + "{#items > 1}"
                                                      : "top(" + all + ", 2, count(items.*.n))";
        return chosen + ".{key, a: " + total("items.*") + ", b: array(" +
               (depth > 0 && random_.oneIn(3) ? groups("items.*", depth - 1)
                                              : picks("items.*") + place()) +
               ")}";
    }

    Random& random_;
};
