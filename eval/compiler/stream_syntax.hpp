#pragma once

#include "parser/tree.hpp"

#include <optional>

namespace simfil {

/// Tells, by spelling alone, which parts of a slurped query could take the records one at a time.
/// Whether such a part really starts from the records depends on where it stands.
class StreamSyntax {
public:
    enum class Shape : std::uint8_t {
        Other,
        /// `_`, `$`, or a group's `items`.
        Array,
        /// The elements of such an array, followed by any paths and filters.
        Stream,
        /// An operator or a function of single values, on a stream and on fixed operands.
        Derived,
    };

    explicit StreamSyntax(const syntax::Tree& tree);

    [[nodiscard]] Shape shapeOf(syntax::NodeId id) const { return facts_[id].shape; }
    /// Tells whether it is made of literals and parameters alone.
    [[nodiscard]] bool isFixed(syntax::NodeId id) const { return facts_[id].isFixed; }
    /// Tells whether a derived part may give no value for one that it is given, as `split` can.
    [[nodiscard]] bool spreads(syntax::NodeId id) const { return facts_[id].spreads; }
    [[nodiscard]] std::optional<syntax::NodeId> parentOf(syntax::NodeId id) const {
        return facts_[id].parent;
    }
    /// Gives the array that the node starts from, or the `*` or `**` that implies it. The shape
    /// must not be Other.
    [[nodiscard]] syntax::NodeId originOf(syntax::NodeId id) const { return facts_[id].origin; }

private:
    /// What the accessors above tell of one node.
    struct Facts {
        Shape shape = Shape::Other;
        bool isFixed = false;
        bool spreads = false;
        std::optional<syntax::NodeId> parent;
        syntax::NodeId origin = 0;
    };

    [[nodiscard]] Shape findShape(const syntax::Tree& tree, const syntax::Node& node) const;

    std::vector<Facts> facts_;
};

} // namespace simfil
