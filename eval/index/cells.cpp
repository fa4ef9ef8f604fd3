#include "eval/index/cells.hpp"

#include <bit>

namespace simfil::index {

namespace {

/// A grid has 2^24 cells on each side of zero, and some to spare.
constexpr int precisionBits = 24;
constexpr double middleCell = 1 << (precisionBits + 1);
constexpr double lastCell = (2 * middleCell) - 1;
constexpr int finestLevel = -64;

/// Gives the least e for which the number is below 2^e.
int exponentAbove(double number) {
    return number == 0 ? finestLevel : std::max(std::ilogb(number) + 1, finestLevel);
}

double cellAt(double coordinate, int level) {
    return std::floor(std::ldexp(coordinate, -level)) + middleCell;
}

/// Puts a zero before each bit.
std::uint64_t spread(std::uint64_t bits) {
    bits = (bits | (bits << 16)) & 0x0000FFFF0000FFFFU;
    bits = (bits | (bits << 8)) & 0x00FF00FF00FF00FFU;
    bits = (bits | (bits << 4)) & 0x0F0F0F0F0F0F0F0FU;
    bits = (bits | (bits << 2)) & 0x3333333333333333U;
    return (bits | (bits << 1)) & 0x5555555555555555U;
}

std::uint64_t codeOf(std::uint32_t column, std::uint32_t row) {
    return spread(column) | (spread(row) << 1);
}

} // namespace

std::optional<Cell> cellOf(const Envelope& box) {
    const double size = std::max(box.maxX - box.minX, box.maxY - box.minY);
    if (!std::isfinite(size)) return std::nullopt;
    // This goes in steps of four, so that the points of a data set share a few levels.
    const int magnitude =
        (exponentAbove(std::max(std::abs(box.minX), std::abs(box.minY))) + 3) & ~3;
    const int level = std::max(exponentAbove(size), magnitude - precisionBits);
    return Cell{level, codeOf(static_cast<std::uint32_t>(cellAt(box.minX, level)),
                              static_cast<std::uint32_t>(cellAt(box.minY, level)))};
}

std::optional<CellWindow> CellWindow::meeting(const Envelope& box, int level) {
    const std::array edges{cellAt(box.minX, level) - 1, cellAt(box.minY, level) - 1,
                           cellAt(box.maxX, level), cellAt(box.maxY, level)};
    const bool meetsGrid =
        edges[0] <= lastCell && edges[1] <= lastCell && edges[2] >= 0 && edges[3] >= 0;
    if (!meetsGrid) return std::nullopt;
    const auto edge = [&](std::size_t index) {
        return static_cast<std::uint32_t>(std::clamp(edges[index], 0.0, lastCell));
    };
    return CellWindow{edge(0), edge(1), edge(2), edge(3)};
}

bool CellWindow::holds(std::uint64_t code) const {
    const std::uint64_t column = code & spread(UINT32_MAX);
    const std::uint64_t row = (code >> 1) & spread(UINT32_MAX);
    return column >= spread(west) && column <= spread(east) && row >= spread(south) &&
           row <= spread(north);
}

std::vector<std::pair<std::uint64_t, std::uint64_t>> CellWindow::codeRanges() const {
    // Each aligned square is one range; these cover the window with at most five by five.
    const auto shift =
        static_cast<unsigned>(std::bit_width(std::max(east - west, north - south) / 4));
    std::vector<std::uint64_t> squares;
    for (std::uint32_t column = west >> shift; column <= east >> shift; ++column) {
        for (std::uint32_t row = south >> shift; row <= north >> shift; ++row)
            squares.push_back(codeOf(column, row));
    }
    std::ranges::sort(squares);
    std::vector<std::pair<std::uint64_t, std::uint64_t>> ranges;
    for (const std::uint64_t square : squares) {
        if (ranges.empty() || ranges.back().second != square << (2 * shift))
            ranges.emplace_back(square << (2 * shift), 0);
        ranges.back().second = (square + 1) << (2 * shift);
    }
    return ranges;
}

} // namespace simfil::index
