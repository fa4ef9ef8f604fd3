#pragma once

#include "eval/geometry/geometry.hpp"

#include <array>
#include <vector>

namespace simfil {

/// A line or a ring that is halved again and again, so that what lies far from a box can be passed
/// over in a few long stretches.
class PathTree {
public:
    /// The segments between two positions of the path, and their place in the tree.
    struct Stretch {
        std::size_t node = 1;
        std::size_t first = 0;
        std::size_t last = 0;

        [[nodiscard]] bool canBeHalved() const { return last - first > 1; }
        [[nodiscard]] std::array<Stretch, 2> halves() const {
            const std::size_t middle = first + ((last - first) / 2);
            return {{{2 * node, first, middle}, {(2 * node) + 1, middle, last}}};
        }
    };

    /// There must be at least one position.
    explicit PathTree(std::vector<Position> positions);

    [[nodiscard]] std::span<const Position> positions() const { return positions_; }
    [[nodiscard]] Stretch whole() const { return {1, 0, positions_.size() - 1}; }
    [[nodiscard]] Envelope envelopeOf(const Stretch& stretch) const;

    /// Gives the whole path in order. A stretch whose envelope meets the box is a single segment.
    [[nodiscard]] std::vector<Stretch> stretchesAround(Budget& budget, const Envelope& box) const;

private:
    Envelope measure(const Stretch& stretch);
    void divide(const Stretch& stretch, const Envelope& box, std::vector<Stretch>& parts) const;

    std::vector<Position> positions_;
    /// Holds the envelopes of the long stretches by their node. A short one is scanned.
    std::vector<Envelope> envelopes_;
};

} // namespace simfil
