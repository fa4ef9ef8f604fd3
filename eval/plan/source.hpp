#pragma once

#include "eval/plan/condition.hpp"
#include "eval/values/context.hpp"

namespace simfil {

/// What the planner knows of the values of an expression, nulls aside.
struct Source {
    enum class Kind : std::uint8_t {
        Unknown,
        /// Nodes of the document, at the places.
        Nodes,
        /// Some of the values, whatever the document.
        Fixed,
        /// The document's own geometry, or parts of it.
        OwnShape,
    };

    /// Where in the document such a node may stand.
    struct Place {
        PathPattern path;
        /// A character of the string at the path, as a position gives it.
        bool isCharacter = false;
    };

    Kind kind = Kind::Unknown;
    std::vector<Place> places = {};
    std::span<const Value> values = {};
    /// Holds wherever there is a value that is not null.
    Condition given = {};

    [[nodiscard]] bool is(Kind other) const { return kind == other; }
    [[nodiscard]] std::size_t size() const;

    /// Gives the nodes one step further.
    [[nodiscard]] Source stepped(const PathStep& step) const;
    [[nodiscard]] Source shape() const;
    static Source either(std::vector<Source> alternatives);

    /// What it takes for some value to pass the test. A missing value passes as null.
    [[nodiscard]] Condition passing(const ValueTest& test) const;
};

} // namespace simfil
