#include "eval/base/number_text.hpp"

#include <array>
#include <charconv>
#include <cmath>

namespace simfil {

void appendShortest(std::string& out, double number) {
    // Python's repr switches to an exponent at the same sizes.
    const double size = std::abs(number);
    const bool isPlain = size == 0 || (size >= 1e-4 && size < 1e16);
    std::array<char, 32> digits{};
    const auto format = isPlain ? std::chars_format::fixed : std::chars_format::scientific;
    out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number, format).ptr);
}

void appendFloat(std::string& out, double number) {
    appendShortest(out, number);
    if (std::abs(number) < 1e16 && number == std::trunc(number)) out += ".0";
}

void appendInt(std::string& out, std::int64_t number) {
    std::array<char, 24> digits{};
    out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

void appendJsonFloat(std::string& out, double number) {
    if (std::isinf(number)) {
        out += number < 0 ? "-9e999" : "9e999";
    } else {
        appendFloat(out, number);
    }
}

} // namespace simfil
