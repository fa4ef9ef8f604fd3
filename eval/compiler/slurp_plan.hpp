// A slurped query means: run once, on an array of all records. Where it only folds values that each
// record gives by itself, it is split into a part for each record, the folds, and the rest.
#pragma once

#include "eval/compiler/compiler.hpp"
#include "eval/expression/fold.hpp"

namespace simfil {

/// One fold of a split query.
struct PlannedFold {
    const Folding* folding = nullptr;
    /// The group whose items it takes; without one, it takes records.
    std::optional<std::size_t> group;
    /// Its position among the folds of that group, or among those that take records.
    std::size_t position = 0;
    /// The folds over its items, if it is a group.
    std::vector<std::size_t> members;
    /// This tells whether each value comes with a key. A group is given only its key, as the value.
    bool hasKey = false;
    syntax::Span span;
};

/// What is asked about the place of a node that a fold has kept.
enum class PlaceUse : std::uint8_t {
    None,
    /// Its record, and where that was read.
    Record,
    /// Also that record's position in the array, for which all records must be counted.
    Position,
};

/// How a slurped query is split, or why it cannot be.
struct SlurpPlan {
    /// A group comes before the folds over its items.
    std::vector<PlannedFold> folds;
    PlaceUse placeUse = PlaceUse::None;
    /// This tells whether the query's values are just those of its one fold, which lists them. It
    /// can then be answered for a few records at a time.
    bool isPiecewise = false;
    /// This tells whether the query's values may be nodes of records, which have a place.
    bool mayYieldNodes = false;
    /// If it is set, the query cannot be split because of this part, and nothing else holds.
    std::optional<syntax::Span> needsAllRecords;
};

enum class SlurpPart : std::uint8_t {
    /// It runs on each record, and gives its values to Context::feed.
    Records,
    /// It has a true value on every record that gives the folds anything that counts.
    Condition,
    /// It gives an array with the bound of each fold, and needs no document.
    Bounds,
    /// It takes the results from Context::folds. Its document is an array of the kept records.
    Answer,
};

/// Throws syntax::SyntaxError as `compile` does.
SlurpPlan planSlurp(Session& session, std::string_view query);

/// The query's plan must not need all records.
Lower lowerSlurpPart(SlurpPart part);

} // namespace simfil
