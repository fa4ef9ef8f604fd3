#include "eval/inspect/description.hpp"

#include "eval/operations/compare.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/text.hpp"
#include "parser/words.hpp"

#include <numeric>

namespace simfil {
namespace {

constexpr std::size_t longestPath = 8192;
constexpr std::size_t keptTextBytes = 256;
constexpr std::size_t shownCharacters = 59;

Description::Sample sampleOf(const Value& value) {
    if (value.isLongInteger()) return {{}, std::string(value.text())};
    if (value.isNumber()) return {value, {}};
    const std::string_view shown =
        value.text().substr(0, characterOffset(value.text(), shownCharacters));
    return {{}, fmt::format("{}{}", shown, shown.size() < value.text().size() ? "…" : "")};
}

/// A container's own lines follow it, so its example only tells its size.
std::string sketchOf(Context& context, const Value& container) {
    const std::size_t count = childCount(context, container);
    return container.is(Kind::Array) ? fmt::format("[{} element{}]", count, count == 1 ? "" : "s")
                                     : fmt::format("{{{} member{}}}", count, count == 1 ? "" : "s");
}

} // namespace

void Description::add(Context& context, const Value& document) {
    if (paths_.empty()) paths_.emplace_back();
    ++row_;
    visit(context, paths_.front(), document, 0);
}

void Description::record(Context& context, Path& path, const Value& value) const {
    const bool isFirstOfKind = path.counts[static_cast<std::size_t>(value.kind())]++ == 0;
    if (path.lastRow != row_) ++path.rows;
    path.lastRow = row_;
    if (isFirstOfKind && !value.isNull() && path.example.number.isNull() && !path.example.text) {
        path.example =
            value.isContainer()
                ? Sample{{}, sketchOf(context, value)}
                : sampleOf(value.isNumber() ? value : Value::ofString(textOf(context, value)));
    }
    if (value.isNumber()) {
        if (path.leastNumber.isNull() || compareNumbers(value, path.leastNumber) < 0) {
            path.leastNumber = value.rounded();
        }
        if (path.greatestNumber.isNull() || compareNumbers(value, path.greatestNumber) > 0) {
            path.greatestNumber = value.rounded();
        }
    } else if (value.is(Kind::String)) {
        const std::string_view text = value.text().substr(0, keptTextBytes);
        if (isFirstOfKind || text < path.leastString) path.leastString = text;
        if (text > path.greatestString) path.greatestString = text;
    }
}

void Description::visit(Context& context, Path& path, const Value& value, std::size_t depth) {
    record(context, path, value);
    if (!value.isContainer()) return;
    checkNesting(depth);
    Path** likely = &path.likelyFirst;
    const Arena::Mark mark = context.arena.mark();
    forEachEntry(context, value, [&](const Value& key, const Value& child) {
        Path* next = nullptr;
        if (key.isNull()) {
            if (path.elements == nullptr) path.elements = newPath(path, "");
            next = path.elements;
        } else {
            if (*likely == nullptr || (*likely)->key != key.text()) {
                *likely = memberPath(path, key.text());
            }
            next = *likely;
            if (next != nullptr) likely = &next->likelyNext;
        }
        if (next != nullptr) visit(context, *next, child, depth + 1);
        context.arena.rewind(mark);
    });
}

Description::Path* Description::memberPath(Path& parent, std::string_view key) {
    if (const auto known = parent.memberNamed.find(key); known != parent.memberNamed.end()) {
        return known->second;
    }
    Path* path = newPath(parent, key);
    if (path == nullptr) return nullptr;
    parent.members.push_back(path);
    parent.memberNamed.emplace(path->key, path);
    return path;
}

Description::Path* Description::newPath(const Path& parent, std::string_view key) {
    const std::size_t length = parent.length + key.size() + 1;
    if (paths_.size() < mostPaths && parent.members.size() < mostMembers && length <= longestPath) {
        Path& path = paths_.emplace_back();
        path.key = key;
        path.length = length;
        return &path;
    }
    if (lastRowCut_ != row_) ++rowsCut_;
    lastRowCut_ = row_;
    return nullptr;
}

Description::Line Description::lineOf(const Path& path, std::string query) {
    Line line{std::move(query), "", path.rows, {}, {}, path.example};
    std::array<std::size_t, std::tuple_size_v<decltype(path.counts)>> kinds{};
    std::iota(kinds.begin(), kinds.end(), 0);
    std::ranges::stable_sort(kinds, std::greater(),
                             [&](std::size_t kind) { return path.counts[kind]; });
    for (const std::size_t kind : kinds) {
        if (path.counts[kind] > 0) {
            line.types.append(line.types.empty() ? "" : ", ")
                .append(plainKindName(static_cast<Kind>(kind)));
        }
    }
    if (!path.leastNumber.isNull()) {
        line.least = sampleOf(path.leastNumber);
        line.greatest = sampleOf(path.greatestNumber);
    } else if (path.counts[static_cast<std::size_t>(Kind::String)] > 0) {
        line.least = sampleOf(Value::ofString(path.leastString));
        line.greatest = sampleOf(Value::ofString(path.greatestString));
    }
    return line;
}

std::vector<Description::Line> Description::lines() const {
    std::vector<Line> lines;
    std::vector<std::pair<const Path*, std::string>> pending;
    if (!paths_.empty()) pending.emplace_back(&paths_.front(), "");
    while (!pending.empty()) {
        const auto [path, query] = std::move(pending.back());
        pending.pop_back();
        const bool isRoot = query.empty();
        lines.push_back(lineOf(*path, isRoot ? "$" : query));
        for (std::size_t i = path->members.size(); i-- > 0;) {
            const Path* member = path->members[i];
            syntax::appendMember(pending.emplace_back(member, query).second, member->key);
        }
        if (path->elements != nullptr) {
            pending.emplace_back(path->elements, isRoot ? "*" : query + ".*");
        }
    }
    if (rowsCut_ > 0) {
        const std::string note =
            fmt::format("the list was cut: it holds {} paths at most, and {} under "
                        "one object; these rows have more",
                        mostPaths, mostMembers);
        lines.push_back({"**", "cut", rowsCut_, {}, {}, {{}, note}});
    }
    return lines;
}

} // namespace simfil
