// Boxes are filed in grids whose cells are 2^level units wide, under the cell of their south-west
// corner. The level follows from the box, so no extent or unit has to be known in advance. A
// cell's code is its column and row, each plus 2^25, with their bits interleaved, the column's
// lowest.

#pragma once

#include "eval/geometry/geometry.hpp"

#include <vector>

namespace simfil::index {

/// One square of one grid.
struct Cell {
    int level = 0;
    /// The bits of its column and row, interleaved, so that neighbours mostly sort together.
    std::uint64_t code = 0;
};

/// Chooses a grid so coarse that the box ends in the next cell at the latest. Gives nothing if the
/// box is too large for any.
std::optional<Cell> cellOf(const Envelope& box);

/// A rectangle of cells, with its bounds.
struct CellWindow {
    std::uint32_t west = 0;
    std::uint32_t south = 0;
    std::uint32_t east = 0;
    std::uint32_t north = 0;

    /// Gives the cells of that level under which a box that meets this one can be filed.
    static std::optional<CellWindow> meeting(const Envelope& box, int level);

    [[nodiscard]] bool holds(std::uint64_t code) const;
    /// Gives a few rising ranges, each without its end, that hold all its codes and some others.
    [[nodiscard]] std::vector<std::pair<std::uint64_t, std::uint64_t>> codeRanges() const;
};

} // namespace simfil::index
