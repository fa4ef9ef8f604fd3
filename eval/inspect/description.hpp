#pragma once

#include "eval/values/context.hpp"

#include <deque>
#include <string>
#include <unordered_map>

namespace simfil {

/// The paths that occur in a series of documents, and what stands at each. Its size is bounded.
class Description {
public:
    static constexpr std::size_t mostPaths = 10'000;
    /// This keeps one object with ids for keys from using up all paths.
    static constexpr std::size_t mostMembers = 2'000;

    /// A number, a text or neither. Not a variant: libstdc++ 12 crashes if copying one runs out of
    /// memory.
    struct Sample {
        Value number;
        std::optional<std::string> text;
    };

    /// What is reported of one path.
    struct Line {
        /// A query, with `*` for array positions.
        std::string path;
        /// The commonest type comes first.
        std::string types;
        std::int64_t rows = 0;
        /// These bound the numbers, or the strings where there are no numbers.
        Sample least;
        Sample greatest;
        Sample example;
    };

    void add(Context& context, const Value& document);

    /// Each path is followed by those under it, in order of first appearance. If some
    /// had no room, a last line says so.
    [[nodiscard]] std::vector<Line> lines() const;

private:
    /// What has been seen at one path so far.
    struct Path {
        std::string key;
        /// The total length of the keys from the root down to this one.
        std::size_t length = 0;
        std::array<std::int64_t, static_cast<std::size_t>(Kind::Object) + 1> counts{};
        std::int64_t rows = 0;
        std::int64_t lastRow = 0;
        Value leastNumber;
        Value greatestNumber;
        std::string leastString;
        std::string greatestString;
        Sample example;

        Path* elements = nullptr;
        std::vector<Path*> members;
        std::unordered_map<std::string_view, Path*> memberNamed;
        /// Which member came first, and which came after this one, the last time. Rows are alike,
        /// so this spares nearly every hash lookup.
        Path* likelyFirst = nullptr;
        Path* likelyNext = nullptr;
    };

    void visit(Context& context, Path& path, const Value& value, std::size_t depth);
    void record(Context& context, Path& path, const Value& value) const;
    Path* memberPath(Path& parent, std::string_view key);
    Path* newPath(const Path& parent, std::string_view key);
    static Line lineOf(const Path& path, std::string query);

    std::deque<Path> paths_;
    std::int64_t row_ = 0;
    std::int64_t rowsCut_ = 0;
    std::int64_t lastRowCut_ = 0;
};

} // namespace simfil
