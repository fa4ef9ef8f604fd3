#include "eval/base/byte_search.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

using namespace simfil;

TEST_CASE("lines are counted, and one without its braces is noticed wherever it stands") {
    for (unsigned seed = 0; seed < 500; ++seed) {
        Random random(seed);
        const std::string lineEnd = random.pick({"\n", "\r\n", "\r"});
        const std::size_t count = 1 + random.below(seed % 10 == 0 ? 3000 : 30);
        const std::size_t odd = random.below(2 * count);
        std::string lines;
        for (std::size_t i = 0; i < count; ++i) {
            lines += i == odd ? random.pick({"", "{", "}", "{a", "a}"})
                              : '{' + std::string(random.below(seed % 40 + 1), '}') + '}';
            lines += lineEnd;
        }
        CAPTURE(seed);
        CHECK(countByte(lines, lineEnd.back()) == count);
        CHECK(areLinesBraced(lines, lineEnd.back()) == (odd >= count));
    }
}
