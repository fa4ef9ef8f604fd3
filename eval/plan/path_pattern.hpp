#pragma once

#include <bitset>
#include <cstdint>
#include <string>
#include <vector>

namespace simfil {

/// One step of a pattern: a name or a wildcard.
struct PathStep {
    enum class Kind : std::uint8_t { Member, Element, AnyChild, AnyDepth };

    Kind kind = Kind::Member;
    std::string name;
    /// Tells apart the wildcards of one query, so that equal patterns speak of the same node.
    std::uint32_t origin = 0;

    bool operator==(const PathStep&) const = default;
};

/// The steps that lead from the root to some nodes.
using PathPattern = std::vector<PathStep>;

/// Spells the pattern as a query.
std::string spellPath(const PathPattern& path);

/// Follows a walk down a document, or down a tree of paths, with several patterns at once.
class PathMatcher {
public:
    /// The patterns together may have this many steps, counting one more for the end of each.
    static constexpr std::size_t mostSteps = 256;
    /// The steps that may come next.
    using State = std::bitset<mostSteps>;

    /// Gives false if there is no room for it.
    bool add(const PathPattern& pattern);

    [[nodiscard]] bool isEmpty() const { return steps_.empty(); }
    [[nodiscard]] State atRoot() const { return withEmptyDepths(starts_); }
    [[nodiscard]] bool matchesHere(const State& state) const { return (state & ends_).any(); }
    [[nodiscard]] bool mayMatchBelow(const State& state) const { return (state & ~ends_).any(); }
    /// Works as `mayMatchBelow` does, where there are only arrays below.
    [[nodiscard]] bool mayMatchInArrays(const State& state) const;

    [[nodiscard]] State atElement(const State& state) const {
        return advanced(state, PathStep::Kind::Element, nullptr);
    }
    [[nodiscard]] State atMember(const State& state, std::string_view name) const {
        return advanced(state, PathStep::Kind::Member, &name);
    }
    /// Steps to a member that no pattern names.
    [[nodiscard]] State atOtherMember(const State& state) const {
        return advanced(state, PathStep::Kind::Member, nullptr);
    }
    [[nodiscard]] std::vector<std::string_view> namesWanted(const State& state) const;

private:
    [[nodiscard]] State advanced(const State& state, PathStep::Kind kind,
                                 const std::string_view* name) const;
    [[nodiscard]] State withEmptyDepths(State state) const;

    /// Each pattern is followed by a step that stands for its end.
    std::vector<PathStep> steps_;
    State starts_;
    State ends_;
};

} // namespace simfil
