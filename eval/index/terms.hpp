// A term is a path and a value, in bytes that sort as the values do. The path's id takes three
// bytes, big-endian. A note has nothing after that; a cell has its code in seven bytes; anything
// else has a `Tag`, and after that the bytes of a number, a string or a name.

#pragma once

#include "eval/index/cells.hpp"
#include "eval/index/paths.hpp"
#include "eval/plan/value_test.hpp"

namespace simfil::index {

/// The terms from `from` up to, but without, `to`.
struct TermRange {
    std::string from;
    std::string to;
    /// Where the terms are cells, those that are wanted.
    std::optional<CellWindow> window = {};
    /// This tells whether every value with a term in it passes the test that it was made for.
    bool isExact = false;

    [[nodiscard]] bool wants(std::string_view term) const;
};

inline constexpr std::size_t longestTerm = 80;

// These replace the content of `term`.
void spellValueTerm(std::string& term, PathId path, const Value& value);
/// Spells the term of a member whose name has no path of its own.
void spellNameTerm(std::string& term, PathId otherMembers, std::string_view name);
void spellNoteTerm(std::string& term, PathId note);
void spellCellTerm(std::string& term, PathId cells, std::uint64_t code);

TermRange rangeOfTerm(std::string term);
TermRange rangeOfNote(PathId note);
/// They hold the term of every value that passes the test.
void addRangesOf(const ValueTest& test, PathId path, std::vector<TermRange>& ranges);
void addRangesOf(const Envelope& box, PathId cells, int level, std::vector<TermRange>& ranges);

} // namespace simfil::index
