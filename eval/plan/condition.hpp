#pragma once

#include "eval/geometry/geometry.hpp"
#include "eval/plan/path_pattern.hpp"
#include "eval/plan/value_test.hpp"

namespace simfil {

/// What every document that matches a query meets. It may let too much through, never too little.
struct Condition {
    enum class Kind : std::uint8_t {
        /// It holds if all its parts do, and so always if it has none.
        All,
        /// It holds if one of its parts does, and so never if it has none.
        Any,
        /// Some node at the path passes the test.
        Node,
        /// The envelope of the document's geometry, or of its member `geometry`, meets one of the
        /// boxes.
        Geometry,
        /// That geometry is in the system.
        InSystem,
    };

    Kind kind = Kind::All;
    std::vector<Condition> parts = {};
    PathPattern path = {};
    ValueTest test = {};
    std::vector<Envelope> boxes = {};
    System system = {};
    /// It is set on a whole query's condition if each document that meets it is sure to match,
    /// provided that it repeats no member name and meets it by a number, a string or a bool.
    bool isExact = false;

    static Condition always() { return {}; }
    static Condition never() { return {Kind::Any}; }
    static Condition ofNode(PathPattern path, ValueTest test);
    static Condition ofBoxes(std::vector<Envelope> boxes);
    static Condition ofSystem(System system) { return {.kind = Kind::InSystem, .system = system}; }
    /// These two simplify. In `allOf`, equal paths must speak of the same node.
    static Condition allOf(std::vector<Condition> parts);
    static Condition anyOf(std::vector<Condition> parts);

    [[nodiscard]] bool isAlways() const { return kind == Kind::All && parts.empty(); }
    [[nodiscard]] bool isNever() const { return kind == Kind::Any && parts.empty(); }
    /// A measure of its memory.
    [[nodiscard]] std::size_t size() const;
};

/// Describes the condition for people, on one line.
std::string inWords(const Condition& condition);

/// Gives boxes of which the geometry of every matching GeoJSON Feature meets one; nothing if the
/// condition allows no such claim.
std::optional<std::vector<Envelope>> searchBoxesOf(const Condition& condition);

} // namespace simfil
