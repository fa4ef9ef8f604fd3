#include "sql/geopackage/rtree.hpp"

#include <algorithm>
#include <bit>

namespace simfil::sql {
namespace {

constexpr std::int64_t rootNode = 1;
/// A node starts with the tree's depth, if it is the root, and its count of cells.
constexpr std::size_t nodeHeaderSize = 4;
/// A cell is an id or a child's number, and four floats.
constexpr std::size_t cellSize = 24;
constexpr unsigned deepestRtree = 40;

template <typename Unsigned>
Unsigned bigEndianAt(const char* bytes) {
    Unsigned number = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < sizeof number; ++i)
        number = static_cast<Unsigned>(number << 8 | static_cast<unsigned char>(bytes[i]));
    return number;
}

[[noreturn]] void failDamagedRtree() {
    fail<Fault::Damage>("the layer's R-tree is damaged; SELECT rtreecheck(..) tells how");
}

/// Appends what the node's cells lead to where they meet the box, and gives its header's depth.
unsigned searchNode(Statement& nodes, std::int64_t number, const Envelope& box,
                    std::vector<std::int64_t>& found) {
    const StatementUse use(nodes);
    nodes.bind(1, number);
    const std::string_view node = nodes.step() ? bytesOf(nodes.value(0)) : "";
    if (node.size() < nodeHeaderSize) failDamagedRtree();
    const std::size_t count = bigEndianAt<std::uint16_t>(node.data() + 2);
    if (nodeHeaderSize + (count * cellSize) > node.size()) failDamagedRtree();
    for (std::size_t i = 0; i < count; ++i) {
        const char* cell = node.data() + nodeHeaderSize + (i * cellSize);
        const auto edge = [&](std::size_t place) -> double {
            return std::bit_cast<float>(bigEndianAt<std::uint32_t>(cell + 8 + (4 * place)));
        };
        if (edge(0) <= box.maxX && edge(1) >= box.minX && edge(2) <= box.maxY &&
            edge(3) >= box.minY)
            found.push_back(static_cast<std::int64_t>(bigEndianAt<std::uint64_t>(cell)));
    }
    return bigEndianAt<std::uint16_t>(node.data());
}

} // namespace

std::string selectRtreeNode(sqlite3* db, const TableName& rtree) {
    Statement stored(db,
                     fmt::format("SELECT sql FROM {}.sqlite_master WHERE name = ? COLLATE NOCASE",
                                 quoteIdentifier(rtree.schema)),
                     {rtree.table});
    std::string declaration = stored.step() ? asciiLower(stored.text(0)) : "";
    std::erase_if(declaration, [](char c) { return !isAsciiLetter(c) && !isDigit(c); });
    if (!declaration.ends_with("usingrtreeidminxmaxxminymaxy") &&
        !declaration.ends_with("usingrtreepkidxminxmaxyminymax"))
        return "";
    const std::string select = fmt::format("SELECT data FROM {} WHERE nodeno = ?",
                                           TableName{rtree.schema, rtree.table + "_node"}.quoted());
    return Statement::compiles(db, select.c_str()) ? select : "";
}

void searchRtree(Statement& nodes, const Envelope& box, std::vector<std::int64_t>& ids) {
    std::vector<std::int64_t> found;
    const unsigned depth = searchNode(nodes, rootNode, box, found);
    if (depth > deepestRtree) failDamagedRtree();
    std::vector<std::int64_t> parents;
    for (unsigned level = 0; level < depth; ++level) {
        parents.swap(found);
        found.clear();
        std::ranges::sort(parents);
        // A node with two parents could multiply the work at each level.
        if (std::ranges::adjacent_find(parents) != parents.end()) failDamagedRtree();
        for (const std::int64_t parent : parents) searchNode(nodes, parent, box, found);
    }
    ids.insert(ids.end(), found.begin(), found.end());
}

} // namespace simfil::sql
