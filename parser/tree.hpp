#pragma once

#include "text/literals.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace simfil::syntax {

/// Byte offsets into the query.
struct Span {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;

    [[nodiscard]] std::string_view of(std::string_view query) const {
        return query.substr(begin, end - begin);
    }
};

using NodeId = std::uint32_t;

enum class NodeKind : std::uint8_t {
    Null,
    True,
    False,
    Numeral,
    String,
    Bytes,
    Pattern,
    Current,
    Root,
    Parameter,
    Name,
    /// An all-capitals word right of `==` or `!=`: the member, or else its own name.
    Symbol,
    /// `$name`: a variable where one is bound, or else the member.
    Variable,
    /// `@key` and its kin.
    Metadata,
    Children,
    Descendants,
    Path,
    Filter,
    /// The subject, then one child per subscript.
    Subscript,
    /// Start, stop and step, each Null where it is left out.
    Slice,
    Prefix,
    Postfix,
    Binary,
    Cast,
    Call,
    /// Keys (String) and values alternate.
    Object,
};

/// One node of a query's syntax tree.
struct Node {
    NodeKind kind = NodeKind::Null;
    bool parenthesized = false;
    /// The whole expression, with its parentheses.
    Span span;
    /// The operator, name or literal alone: where an error points.
    Span token;
    /// A name, a literal's content, or an operator, function or type in lower case.
    std::string text;
    std::vector<NodeId> children;
};

/// Nodes lie in one array, children first, so that no chain is too long to destroy.
/// Only first children nest without bound; a walk may recurse on all the others.
struct Tree {
    std::vector<Node> nodes;

    [[nodiscard]] NodeId root() const { return static_cast<NodeId>(nodes.size() - 1); }
    [[nodiscard]] const Node& operator[](NodeId id) const { return nodes[id]; }

    /// Gives the node, its first child and so on, for as long as the source text starts with that
    /// child.
    [[nodiscard]] std::vector<NodeId> leftSpine(NodeId id) const {
        std::vector<NodeId> spine{id};
        while (extendsFirstChild(nodes[spine.back()].kind)) {
            spine.push_back(nodes[spine.back()].children[0]);
        }
        return spine;
    }

private:
    static bool extendsFirstChild(NodeKind kind) {
        using enum NodeKind;
        return kind == Path || kind == Filter || kind == Subscript || kind == Postfix ||
               kind == Binary || kind == Cast;
    }
};

} // namespace simfil::syntax
