#pragma once

#include "support/random.hpp"

/// One document in several spellings. The JSONB is written here, apart from the product's reader.
struct Spellings {
    std::string json;
    std::string json5;
    std::string jsonb;
};

class RandomDocuments {
public:
    explicit RandomDocuments(Random& random) : random_(random) {}

    Spellings value(int depth = 4) {
        if (depth == 0 || (depth < 4 && random_.oneIn(2))) return scalar();
        const bool isObject = !random_.oneIn(3);
        Spellings all;
        for (std::size_t count = random_.below(6); count > 0; --count) {
            if (!all.json.empty()) all.json += random_.pick({",", ",", " ,\n"});
            if (isObject) append(all, key(), random_.pick({":", ":", " : "}));
            append(all, value(depth - 1), "");
            all.json5 += random_.pick({",", ", /* ] */ ", ", // }\n"});
        }
        const auto wrap = [&](const std::string& inside) {
            return isObject ? "{" + inside + "}" : "[" + inside + "]";
        };
        return {wrap(all.json), wrap(all.json5), element(isObject ? 12 : 11, all.jsonb)};
    }

private:
    static void append(Spellings& all, const Spellings& part, const std::string& separator) {
        all.json += part.json + separator;
        all.json5 += part.json5 + separator;
        all.jsonb += part.jsonb;
    }

    /// Headers may be longer than they need to be.
    std::string element(unsigned type, const std::string& payload) {
        const std::size_t size = payload.size();
        if (size <= 11 && (type <= 2 || !random_.oneIn(8))) {
            return static_cast<char>((size << 4) | type) + payload;
        }
        const std::size_t widthClass =
            std::max<std::size_t>(size > 0xFFFF ? 2
                                  : size > 0xFF ? 1
                                                : 0,
                                  random_.oneIn(4) ? random_.below(4) : 0);
        std::string header(1, static_cast<char>(((12 + widthClass) << 4) | type));
        for (std::size_t byte = std::size_t{1} << widthClass; byte-- > 0;) {
            header += static_cast<char>(size >> (8 * byte));
        }
        return header + payload;
    }

    Spellings key() {
        if (random_.oneIn(24)) return {R"("\u0061")", "'\\x61'", element(9, "\\x61")};
        if (random_.oneIn(24)) return {R"("x \"y")", R"('x "y')", element(10, "x \"y")};
        const std::string name = random_.pick({"a", "a", "b", "c", "höhe", "version_added"});
        return {'"' + name + '"', name, element(7, name)};
    }

    Spellings scalar() {
        switch (random_.below(12)) {
        case 0: return {"null", random_.pick({"null", "NaN"}), element(0, "")};
        case 1: return {"true", "true", element(1, "")};
        case 2: return {"false", "false", element(2, "")};
        case 3: return {"-255", "-0xFF", element(4, "-0xff")};
        case 4: return {"0.5", "+.5", element(6, ".5")};
        case 5: return {R"("l\u00fc\n")", "'l\\\n\\xfc\\n'", element(8, "lü\\n")};
        case 6:
        case 7: {
            const std::string text =
                random_.pick({"", "a", "bus", "a,b", "12", "Zürich", "POINT (1 2)"});
            return {'"' + text + '"', '\'' + text + '\'', element(7, text)};
        }
        case 8: {
            const std::string real = random_.pick({"2.5", "-0.125", "1e3", "123456.789012345678"});
            return {real, real, element(5, real)};
        }
        default: {
            const std::string integer =
                random_.pick({"0", "1", "2", "3", "-7", "9007199254740993"});
            return {integer, integer, element(3, integer)};
        }
        }
    }

    Random& random_;
};
