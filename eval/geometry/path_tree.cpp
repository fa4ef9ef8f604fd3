#include "eval/geometry/path_tree.hpp"

namespace simfil {
namespace {

constexpr std::size_t mostScannedSegments = 8;

bool isShortStretch(const PathTree::Stretch& stretch) {
    return stretch.last - stretch.first <= mostScannedSegments;
}

} // namespace

PathTree::PathTree(std::vector<Position> positions) : positions_(std::move(positions)) {
    if (isShortStretch(whole())) return;
    envelopes_.resize((2 * positions_.size() / mostScannedSegments) + 1);
    measure(whole());
}

Envelope PathTree::measure(const Stretch& stretch) {
    if (isShortStretch(stretch)) return envelopeOf(stretch);
    Envelope envelope;
    for (const Stretch& half : stretch.halves()) envelope.include(measure(half));
    return envelopes_[stretch.node] = envelope;
}

Envelope PathTree::envelopeOf(const Stretch& stretch) const {
    if (!isShortStretch(stretch)) return envelopes_[stretch.node];
    Envelope envelope;
    for (std::size_t i = stretch.first; i <= stretch.last; ++i) envelope.include(positions_[i]);
    return envelope;
}

void PathTree::divide(const Stretch& stretch, const Envelope& box,
                      std::vector<Stretch>& parts) const {
    if (stretch.canBeHalved() && envelopeOf(stretch).intersects(box)) {
        for (const Stretch& half : stretch.halves()) divide(half, box, parts);
    } else {
        parts.push_back(stretch);
    }
}

std::vector<PathTree::Stretch> PathTree::stretchesAround(Budget& budget,
                                                         const Envelope& box) const {
    std::vector<Stretch> parts;
    divide(whole(), box, parts);
    budget.spend(parts.size() * 4);
    return parts;
}

} // namespace simfil
