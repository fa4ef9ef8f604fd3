#include "eval/index/paths.hpp"

#include <charconv>

namespace simfil::index {

namespace {

constexpr int greatestLevel = 1100;

std::optional<int> levelNamed(std::string_view name) {
    int level = 0;
    const auto [end, status] = std::from_chars(name.begin(), name.end(), level);
    return status == std::errc{} && level >= -greatestLevel && level <= greatestLevel
               ? std::optional(level)
               : std::nullopt;
}

System systemNamed(std::string_view name) { return System::named(fmt::format("EPSG:{}", name)); }

} // namespace

PathId Paths::add(PathId parent, Link link, std::string_view name) {
    const auto id = static_cast<PathId>(paths_.size());
    const Path& path = paths_.emplace_back(
        Path{parent, link, std::string(name), paths_[parent].depth + 1, {}, {}});
    if (link == Link::Member) {
        paths_[parent].members.emplace(path.name, id);
    } else if (link == Link::Cells) {
        cellLevels_.emplace(levelNamed(name).value_or(0), id);
    } else if (link == Link::InSystem) {
        systems_.emplace(systemNamed(name), id);
    } else {
        paths_[parent].others[static_cast<std::size_t>(link)] = id;
    }
    std::string bytes;
    for (const std::size_t number :
         {std::size_t{parent}, static_cast<std::size_t>(link), name.size()})
        appendVarint(bytes, number);
    checksum_ = checksumOf(bytes.append(name), checksum_);
    return id;
}

std::optional<PathId> Paths::find(PathId parent, Link link) const {
    const PathId id = paths_[parent].others[static_cast<std::size_t>(link)];
    return id == rootPath ? std::nullopt : std::optional(id);
}

std::optional<PathId> Paths::member(PathId parent, std::string_view name) {
    if (name.size() > longestName) return std::nullopt;
    const auto& members = paths_[parent].members;
    if (const auto known = members.find(name); known != members.end()) return known->second;
    if (members.size() >= mostMembers || !hasRoomUnder(parent)) return std::nullopt;
    return add(parent, Link::Member, name);
}

std::optional<PathId> Paths::child(PathId parent, Link link) {
    if (const auto known = find(parent, link)) return known;
    // With its name in a term, a member that finds no room slows only the queries for it.
    const bool isNeeded =
        link == Link::OtherMembers && parent < mostPaths && paths_[parent].depth < deepest;
    return isNeeded || hasRoomUnder(parent) ? std::optional(add(parent, link, "")) : std::nullopt;
}

std::optional<PathId> Paths::system(System system) {
    if (const auto known = systems_.find(system); known != systems_.end()) return known->second;
    if (!system.hasCode() || systems_.size() >= mostSystems) return std::nullopt;
    return add(rootPath, Link::InSystem, std::to_string(system.code()));
}

PathId Paths::note(PathId parent, Link link) {
    const auto known = find(parent, link);
    return known ? *known : add(parent, link, "");
}

PathId Paths::cells(int level) {
    const auto known = cellLevels_.find(level);
    return known != cellLevels_.end() ? known->second
                                      : add(rootPath, Link::Cells, std::to_string(level));
}

void Paths::restore(std::int64_t parent, std::int64_t link, std::string_view name) {
    const bool isSound =
        parent >= 0 && parent < std::ssize(paths_) && link >= 0 &&
        link <= static_cast<int>(Link::InSystem) &&
        (static_cast<Link>(link) != Link::InSystem || systemNamed(name).hasCode()) &&
        paths_[static_cast<PathId>(parent)].depth <= deepest && paths_.size() < mostPaths * 10 &&
        name.size() <= longestName && (static_cast<Link>(link) != Link::Cells || levelNamed(name));
    if (!isSound) failDamaged("a path is malformed");
    add(static_cast<PathId>(parent), static_cast<Link>(link), name);
}

} // namespace simfil::index
