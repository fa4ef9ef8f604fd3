// Documents and queries over so few names and values that they often meet, at the edges of what
// the planner and the index tell apart.

#pragma once

#include "support/random.hpp"

class RandomSearches {
public:
    explicit RandomSearches(Random& random) : random_(random) {}

    std::string document(int depth = 3) {
        if (depth == 0 || (depth < 3 && random_.oneIn(2)) || random_.oneIn(40)) return scalar();
        if (random_.oneIn(12)) return geometry();
        const bool isObject = depth == 3 ? !random_.oneIn(10) : random_.oneIn(2);
        std::string items = isObject && random_.oneIn(4) ? "\"geometry\":" + geometry() : "";
        for (std::size_t count = random_.below(5); count > 0; --count) {
            items +=
                (items.empty() ? "" : ",") + (isObject ? name() + ":" : "") + document(depth - 1);
        }
        return isObject ? "{" + items + "}" : "[" + items + "]";
    }

    /// It may use $1, a scalar, and $2, a list.
    std::string query(int depth = 2) {
        if (depth == 0 || random_.oneIn(3)) return test();
        return filled(random_.pick({"(Q) and (Q)",
                                    "(Q) and (Q)",
                                    "(Q) or (Q)",
                                    "not (Q)",
                                    "any(Q)",
                                    "each(Q)",
                                    "P{Q}",
                                    "P{Q}",
                                    "P.(Q)",
                                    "each(P{Q})",
                                    "count(Q) > 0",
                                    "count(Q) < 1",
                                    "if(Q, Q, Q)",
                                    "try(Q)",
                                    "arr(Q, Q)",
                                    "(Q)?",
                                    "(Q) == false",
                                    "P{Q}.a",
                                    "first(P{Q}) O V",
                                    "#array(P{Q}) > 0",
                                    "let($x, P, $x O V and $x O V and (Q))",
                                    "let($x, V, P O $x)",
                                    "$1 == null or (Q)",
                                    "P{_ O V and _ O V}"}),
                      depth - 1);
    }

    /// It is mostly of the forms whose look-up can be exact, or just beside them.
    std::string plainQuery(int depth = 2) {
        if (depth == 0 || random_.oneIn(3)) {
            return filled(random_.pick({"P C S", "P C S", "P C S", "S C P", "P C $1", "P",
                                        "P in $2", "P in arr(S, S)", "P startswith S", "P{_ C S}",
                                        "P{a C S}", "P{a C S and a C S}", "P{a C S and b C S}",
                                        "P.(_ C S and _ C S)", "P{$.a C S}"}));
        }
        const std::string first = plainQuery(depth - 1);
        switch (random_.below(6)) {
        case 0: return "any(" + first + ")";
        case 1: return path() + "{" + first + "}";
        case 2: return path() + ".(" + first + ")";
        default:
            return "(" + first + random_.pick({") and (", ") or ("}) + plainQuery(depth - 1) + ")";
        }
    }

    std::string scalar() {
        const std::string longText(64, 'x');
        switch (random_.below(8)) {
        case 0: return random_.pick({"null", "true", "false"});
        case 1:
            return random_.pick({"9007199254740992", "9007199254740993", "9007199254740992.0",
                                 "-9007199254740993", "9e999", "-0.0", "1e-320"});
        case 2: return '"' + longText + random_.pick({"", "a", "b", "ab", "ü"}) + '"';
        case 3:
        case 4:
            return random_.pick({R"("")", R"("a")", R"("a")", R"("ab")", R"("b")", R"("a\u0000")",
                                 R"("ü")", R"("1")", R"("AB")"});
        default: return random_.pick({"0", "1", "1", "1.0", "2", "2.5", "-1", "1e2", "100"});
        }
    }

    std::string rule(int depth = 2) {
        const std::string operand = scalar();
        if (depth == 0)
            return random_.oneIn(2)
                       ? operand
                       : "{" +
                             random_.pick(
                                 {R"("$gt":1)", R"("$exists":true)", R"("$exists":false)",
                                  R"("$in":[1,"a",null])", R"("$query":"_ == 1 or _ == null")",
                                  R"("$between":[0,2])", R"("$ne":1)",
                                  R"("$in":[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,"a","100"])"}) +
                             "}";
        return "{" + random_.pick({R"("a")", R"("b")", R"(".a.b")", R"("0")", R"("$not")"}) + ":" +
               rule(static_cast<int>(random_.below(static_cast<std::size_t>(depth)))) + "}";
    }

private:
    std::string name() {
        if (random_.oneIn(16)) return '"' + std::string(130, 'k') + '"';
        return random_.pick({R"("a")", R"("a")", R"("a")", R"("b")", R"("b")", R"("a.b")",
                             R"("AB")", R"("coordinates")", R"("")"});
    }

    std::string position() {
        return random_.pick({"0", "1", "2.5", "-1", "100", "1e-9"}) + "," +
               random_.pick({"0", "1", "-3", "16"});
    }

    std::string geometry() {
        return filled(random_.pick(
            {R"({"type":"Point","coordinates":[X]})", R"({"type":"Point","coordinates":[X]})",
             R"({"type":"LineString","coordinates":[[X],[X]]})",
             R"({"type":"Polygon","coordinates":[[[X],[X],[X]]]})",
             R"({"type":"Point","coordinates":["a"]})", "\"MULTIPOINT (1 1, -1 16)\"", "null"}));
    }

    std::string path() {
        std::string text;
        for (std::size_t steps = 1 + random_.below(2) + (random_.oneIn(4) ? 1 : 0); steps > 0;
             --steps) {
            const std::string step = random_.oneIn(2)
                                         ? "." + name()
                                         : random_.pick({".a", ".*", ".*", ".**", "[0]", "[-1]",
                                                         ".geometry", ".coordinates"});
            text += step;
        }
        return (random_.oneIn(10) ? "$" : "_") + text;
    }

    std::string value() {
        return random_.oneIn(4) ? random_.pick({"$1", "$1", "$2", "AB", "range(0, 2)",
                                                "range(100, 1)", "re'a.*'", "re'ab?'", "re'a|b'",
                                                "re'x+a'", "arr(1, 'a')", "(1 / 0)", "json('[1]')"})
                                : scalar();
    }

    std::string test() {
        return filled(random_.pick({"P O V",
                                    "P O V",
                                    "P O V",
                                    "P O V",
                                    "V O P",
                                    "P",
                                    "P.has('a')",
                                    "P.has(0)",
                                    "P O P",
                                    "P in $2",
                                    "(P or P) O V",
                                    "P =~ 'a.?'",
                                    "json(P) == 1",
                                    "geo() G bbox(X, X)",
                                    "geometry G bbox(X, X)",
                                    "point(X) G shape()",
                                    "distance(_, point(X)) < 2",
                                    "100000 > distance_m(geo(), point(1, 1))",
                                    "geo(){_ G bbox(X, X)}",
                                    "geometry contains 'POINT (1 1)'"}));
    }

    /// Each lone capital stands for a random part.
    std::string filled(const std::string& form, int depth = 0) {
        std::string text;
        for (std::size_t i = 0; i < form.size(); ++i) {
            const bool isWord =
                std::isalpha(form[i + 1]) != 0 || (i > 0 && std::isalpha(form[i - 1]) != 0);
            switch (isWord ? '\0' : form[i]) {
            case 'Q': text += query(depth); break;
            case 'P': text += path(); break;
            case 'V': text += value(); break;
            case 'S': text += scalar(); break;
            case 'C': text += random_.pick({"==", "==", "<", "<=", ">", ">="}); break;
            case 'X': text += position(); break;
            case 'G':
                text += random_.pick(
                    {"within", "intersects", "intersects", "touches", "disjoint", "contains"});
                break;
            case 'O':
                text += random_.pick({"==", "==", "==", "!=", "<", "<=", ">", ">=", "in",
                                      "contains", "startswith", "endswith"});
                break;
            default: text += form[i];
            }
        }
        return text;
    }

    Random& random_;
};
