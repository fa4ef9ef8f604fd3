#pragma once

#include "eval/base/resources.hpp"
#include "eval/regex/regex.hpp"

namespace simfil {

/// Runs patterns within the limits, and remembers those that queries compile as they run.
class RegexEngine {
public:
    RegexEngine();
    RegexEngine(const RegexEngine&) = delete;
    RegexEngine& operator=(const RegexEngine&) = delete;
    ~RegexEngine();

    /// The pattern lives as long as the arena's newest allocation.
    const Regex& compile(Resources& resources, std::string_view source);

    bool matchesWhole(Resources& resources, const Regex& regex, std::string_view subject);
    /// After an empty match, `isAfterEmptyMatch` keeps the search from finding it again.
    bool search(Resources& resources, const Regex& regex, std::string_view subject,
                std::size_t from = 0, bool isAfterEmptyMatch = false);
    /// Gives a group of the last search that succeeded, or nothing if it took no part.
    [[nodiscard]] std::optional<std::string_view> group(std::string_view subject,
                                                        std::size_t number) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace simfil
