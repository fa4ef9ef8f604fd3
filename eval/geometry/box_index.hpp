#pragma once

#include "eval/geometry/geometry.hpp"

#include <vector>

namespace simfil {

/// Finds which of a list of boxes meet another. It scans them until that has cost as much as
/// building an R-tree, so one search builds nothing and many are not quadratic.
class BoxIndex {
public:
    void add(const Envelope& box) { boxes_.push_back(box); }

    /// Gives their positions in the list, in rising order.
    std::vector<std::size_t> meeting(Budget& budget, const Envelope& box);

private:
    struct Tree;

    std::vector<Envelope> boxes_;
    std::shared_ptr<const Tree> tree_;
    std::size_t scans_ = 0;
};

} // namespace simfil
