#include "eval/base/spelling.hpp"

#include "text/utf8.hpp"

#include <algorithm>
#include <array>

namespace simfil {
namespace {

constexpr std::size_t longestComparedName = 63;

std::string withoutCaseAndSeparators(std::string_view name) {
    std::string plain = asciiLower(name.substr(0, longestComparedName));
    std::erase_if(plain, [](char c) { return c == '_' || c == '-' || c == ' '; });
    return plain;
}

/// Counts insertions, deletions, replacements and swaps of neighbours.
std::size_t editDistance(std::string_view a, std::string_view b) {
    std::array<std::array<std::size_t, longestComparedName + 1>, 3> rows{};
    for (std::size_t i = 0; i <= a.size(); ++i) {
        auto& row = rows[i % 3];
        const auto& above = rows[(i + 2) % 3];
        const auto& twoAbove = rows[(i + 1) % 3];
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            row[j] = std::min(
                {above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], twoAbove[j - 2] + 1);
            }
        }
    }
    return rows[a.size() % 3][b.size()];
}

} // namespace

// The distance starts one above the most that is allowed.
NearestName::NearestName(std::string_view typed)
    : typed_(withoutCaseAndSeparators(typed)), distance_(typed_.size() < 3   ? 1
                                                         : typed_.size() < 7 ? 2
                                                                             : 3) {}

void NearestName::consider(std::string_view name) {
    const std::string plain = withoutCaseAndSeparators(name);
    const std::size_t difference =
        std::max(plain.size(), typed_.size()) - std::min(plain.size(), typed_.size());
    const std::size_t distance = difference < distance_ ? editDistance(typed_, plain) : difference;
    if (distance >= distance_) return;
    distance_ = distance;
    best_ = name;
}

} // namespace simfil
