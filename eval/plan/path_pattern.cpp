#include "eval/plan/path_pattern.hpp"

#include "parser/words.hpp"

#include <algorithm>

namespace simfil {

std::string spellPath(const PathPattern& path) {
    std::string text;
    for (const PathStep& step : path) {
        if (step.kind == PathStep::Kind::Element) {
            text += "[*]";
        } else if (step.kind == PathStep::Kind::Member) {
            syntax::appendMember(text, step.name);
        } else {
            text.append(text.empty() ? "" : ".")
                .append(step.kind == PathStep::Kind::AnyChild ? "*" : "**");
        }
    }
    return text.empty() ? "$" : text;
}

bool PathMatcher::add(const PathPattern& pattern) {
    if (steps_.size() + pattern.size() >= mostSteps) return false;
    starts_.set(steps_.size());
    steps_.insert(steps_.end(), pattern.begin(), pattern.end());
    ends_.set(steps_.size());
    steps_.emplace_back();
    return true;
}

PathMatcher::State PathMatcher::withEmptyDepths(State state) const {
    for (std::size_t i = 0; i < steps_.size(); ++i) {
        if (state[i] && steps_[i].kind == PathStep::Kind::AnyDepth) state.set(i + 1);
    }
    return state;
}

PathMatcher::State PathMatcher::advanced(const State& state, PathStep::Kind kind,
                                         const std::string_view* name) const {
    State next;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
        if (!state[i] || ends_[i]) continue;
        const PathStep& step = steps_[i];
        const bool fits = step.kind == kind && (kind == PathStep::Kind::Element ||
                                                (name != nullptr && step.name == *name));
        if (step.kind == PathStep::Kind::AnyDepth) next.set(i);
        if (step.kind == PathStep::Kind::AnyChild || fits) next.set(i + 1);
    }
    return withEmptyDepths(next);
}

bool PathMatcher::mayMatchInArrays(const State& state) const {
    bool isReached = false;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
        if (ends_[i] && isReached) return true;
        isReached =
            (isReached || state[i]) && !ends_[i] && steps_[i].kind != PathStep::Kind::Member;
    }
    return false;
}

std::vector<std::string_view> PathMatcher::namesWanted(const State& state) const {
    std::vector<std::string_view> names;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
        const bool isWanted = state[i] && !ends_[i] && steps_[i].kind == PathStep::Kind::Member;
        if (isWanted && std::ranges::find(names, steps_[i].name) == names.end())
            names.emplace_back(steps_[i].name);
    }
    return names;
}

} // namespace simfil
