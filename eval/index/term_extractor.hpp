#pragma once

#include "eval/documents/host_value.hpp"
#include "eval/index/terms.hpp"
#include "eval/plan/path_pattern.hpp"

#include <functional>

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

    using Sink = std::function<void(std::string_view term)>;

    /// It keeps to the default limits, so that the terms of a row are always the same.
    TermExtractor(const Session& host, const Selection& selection);

    /// Adds new paths. A term can come more than once.
    void extract(const HostValue& document, Paths& paths, const Sink& sink);

private:
    /// How far the options have matched.
    struct Choice {
        PathMatcher::State only;
        PathMatcher::State except;
        bool isInsideOnly = true;
    };

    [[nodiscard]] Choice choiceAt(const Choice& parent, const Value& key) const;
    [[nodiscard]] bool isLeftOut(const Choice& choice, const Value& value) const;
    void addNote(PathId path, Link link);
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
    const Sink* sink_ = nullptr;
    std::string term_;
    std::size_t valueCount_ = 0;
};

} // namespace simfil::index
