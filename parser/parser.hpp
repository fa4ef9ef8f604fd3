#pragma once

#include "parser/syntax_error.hpp"
#include "parser/tree.hpp"

namespace simfil::syntax {

inline constexpr std::size_t maxQueryBytes = 1 << 20;
/// This limit includes the literals of `json('..')`, which may hold long lists and take far less
/// memory than code.
inline constexpr std::size_t maxQueryBytesWithJson = 16 << 20;
/// Parser and compiler recurse once per level; this many fit a 512 KiB thread stack.
inline constexpr int maxQueryNesting = 200;

/// Throws SyntaxError. A query inside another one passes the `nesting` that surrounds it.
Tree parse(std::string_view query, int nesting = 0);

/// Gives a query that parses to the same tree, with no comments and no needless parentheses.
std::string print(const Tree& tree);

} // namespace simfil::syntax
