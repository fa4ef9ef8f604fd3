#include "eval/geometry/box_index.hpp"

// Boost 1.74's geometry headers include deprecated ones of its own.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>

namespace simfil {

namespace {

namespace bg = boost::geometry;

using IndexedBox = bg::model::box<bg::model::point<double, 2, bg::cs::cartesian>>;
using IndexedEntry = std::pair<IndexedBox, std::size_t>;

constexpr std::size_t mostScannedBoxes = 32;
constexpr std::size_t scansToBuildTree = 64;

IndexedBox indexedBox(const Envelope& box) { return {{box.minX, box.minY}, {box.maxX, box.maxY}}; }

} // namespace

/// Keeps Boost's R-tree out of the header.
struct BoxIndex::Tree : bg::index::rtree<IndexedEntry, bg::index::linear<16>> {
    using rtree::rtree;
};

std::vector<std::size_t> BoxIndex::meeting(Budget& budget, const Envelope& box) {
    std::vector<std::size_t> found;
    if (boxes_.size() <= mostScannedBoxes || ++scans_ < scansToBuildTree) {
        budget.spend(1 + (boxes_.size() / 8));
        for (std::size_t i = 0; i < boxes_.size(); ++i) {
            if (boxes_[i].intersects(box)) found.push_back(i);
        }
        return found;
    }
    if (!tree_) {
        budget.spend(boxes_.size() * 8);
        std::vector<IndexedEntry> entries;
        entries.reserve(boxes_.size());
        for (const Envelope& each : boxes_) entries.emplace_back(indexedBox(each), entries.size());
        tree_ = std::make_shared<const Tree>(entries);
    }
    std::vector<IndexedEntry> hits;
    tree_->query(bg::index::intersects(indexedBox(box)), std::back_inserter(hits));
    budget.spend(16 + (hits.size() * 4));
    std::ranges::transform(hits, std::back_inserter(found), &IndexedEntry::second);
    std::ranges::sort(found);
    return found;
}

} // namespace simfil
