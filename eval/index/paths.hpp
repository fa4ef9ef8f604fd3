#pragma once

#include "eval/geometry/system.hpp"
#include "eval/index/encoding.hpp"

#include <array>
#include <deque>
#include <map>
#include <unordered_map>
#include <vector>

namespace simfil::index {

using PathId = std::uint32_t;
inline constexpr PathId rootPath = 0;

/// How a path goes on from its parent. The numbers are stored.
enum class Link : std::uint8_t {
    Member,
    /// All members whose names found no room.
    OtherMembers,
    Element,
    // The rest are notes on the parent. They have no children.
    /// The node, and all below it, is not indexed.
    SkippedTree,
    SkippedScalar,
    /// The array holds only numbers and such arrays, which are not indexed.
    SkippedNumbers,
    /// This note on the root says that the row is no document.
    Unreadable,
    /// This note on the root says that its geometry has no box.
    Unboxed,
    /// This note on the root holds the boxes in the grid whose level is the name.
    Cells,
    /// This note on the root says that its geometry is in the system whose code is the name.
    InSystem,
};

/// Numbers the paths that occur. It only grows and is bounded, so that a name which found no room
/// once never finds any.
class Paths {
public:
    static constexpr std::size_t mostPaths = 32'768;
    static constexpr std::size_t mostMembers = 1024;
    static constexpr std::size_t longestName = 128;
    static constexpr std::size_t deepest = 64;
    static constexpr std::size_t mostSystems = 256;

    /// One node of the tree of paths.
    struct Path {
        PathId parent = rootPath;
        Link link = Link::Member;
        std::string name;
        std::size_t depth = 0;
        std::unordered_map<std::string_view, PathId> members;
        /// Holds the other children by their link, and the root's id where there is none.
        std::array<PathId, static_cast<std::size_t>(Link::Cells)> others{};
    };

    Paths() : paths_(1) {}
    Paths(const Paths&) = delete;
    Paths& operator=(const Paths&) = delete;

    [[nodiscard]] const Path& operator[](PathId id) const { return paths_[id]; }
    [[nodiscard]] std::size_t size() const { return paths_.size(); }
    /// It is the CRC-32 of each path's parent, link and name's length, as varints, and its name.
    [[nodiscard]] std::uint32_t checksum() const { return checksum_; }
    [[nodiscard]] const std::unordered_map<int, PathId>& cellLevels() const { return cellLevels_; }
    [[nodiscard]] const std::map<System, PathId>& systems() const { return systems_; }

    [[nodiscard]] std::optional<PathId> find(PathId parent, Link link) const;
    // These add the path if it is new. The last two always find room.
    std::optional<PathId> member(PathId parent, std::string_view name);
    std::optional<PathId> child(PathId parent, Link link);
    std::optional<PathId> system(System system);
    PathId note(PathId parent, Link link);
    PathId cells(int level);

    /// Adds the next path as it was stored.
    void restore(std::int64_t parent, std::int64_t link, std::string_view name);

private:
    [[nodiscard]] bool hasRoomUnder(PathId parent) const {
        return paths_.size() < mostPaths && paths_[parent].depth < deepest;
    }
    PathId add(PathId parent, Link link, std::string_view name);

    std::deque<Path> paths_;
    std::unordered_map<int, PathId> cellLevels_;
    std::map<System, PathId> systems_;
    std::uint32_t checksum_ = 0;
};

} // namespace simfil::index
