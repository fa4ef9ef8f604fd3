#pragma once

#include "eval/documents/host_value.hpp"
#include "eval/index/terms.hpp"
#include "eval/plan/path_pattern.hpp"

namespace simfil::index {

/// The options `only` and `except`. Each path stands for all below it too.
struct Selection {
    PathMatcher only;
    PathMatcher except;
};

/// Gives the terms of documents. Whatever it leaves out gets a note, for which the row is proposed
/// to each query that could look there.
class TermExtractor {
public:
    /// A row with more is indexed no further, which bounds the memory that one row takes.
    static constexpr std::size_t mostValues = 250'000;

    /// It keeps to the default limits, so that the terms of a row are always the same.
    TermExtractor(const Session& host, const Selection& selection);

    /// Finds the terms of a document, and adds new paths.
    void extract(const HostValue& document, Paths& paths);

    // These tell of the latest document.

    /// A term can come more than once.
    template <typename Visit>
    void forEachTerm(const Visit& visit) const {
        for (std::string_view rest = terms_; !rest.empty();)
            visit(takeBytes(rest, takeVarint(rest)));
    }
    [[nodiscard]] std::size_t termBytes() const { return terms_.size(); }
    /// Tells whether format 1 may have given it other terms.
    [[nodiscard]] bool differsFromFormat1() const;

private:
    /// How far the options have matched.
    struct Choice {
        PathMatcher::State only;
        PathMatcher::State except;
        bool isInsideOnly = true;
    };

    [[nodiscard]] Choice choiceAt(const Choice& parent, const Value& key) const;
    [[nodiscard]] bool isLeftOut(const Choice& choice, const Value& value) const;
    void addTerm();
    void addNote(PathId path, Link link);
    bool isRepeated(PathId member, std::uint64_t object);
    void visit(PathId path, const Value& value, const Choice& choice, bool isCoordinates);
    std::optional<PathId> pathOfChild(PathId parent, const Value& key);
    void addBox(const Value& root, const Choice& choice);

    const Session& host_;
    Session session_;
    const Selection& selection_;
    bool hasOptions_;
    Input input_;
    Workspace workspace_;
    Paths* paths_ = nullptr;
    std::string term_;
    /// Each term has its length before it.
    std::string terms_;
    bool hasNewKindOfNote_ = false;
    /// Containers are numbered as they are met. For each path, this has the last that led to it.
    std::vector<std::uint64_t> latestHolders_;
    std::uint64_t containerCount_ = 0;
    std::size_t valueCount_ = 0;
};

} // namespace simfil::index
