#pragma once

#include "eval/plan/condition.hpp"

#include <memory>

namespace simfil {

/// Tells, without parsing, that a JSON or JSON5 text cannot meet a condition: it lacks a name or a
/// string that is required, or a plain number after the name fails the test. Any other spelling of
/// a number is let through, and so is any text with an escape other than that of a quote.
class ByteFilter {
public:
    /// A text to search for.
    struct Needle {
        std::string text;
        /// If the text is a member's name, what its value has to pass.
        std::shared_ptr<const ValueTest> test = nullptr;

        /// The next place that speaks for a match, or the size of the bytes.
        [[nodiscard]] std::size_t find(std::string_view bytes, std::size_t from,
                                       bool stopsAtBackslash) const;
    };
    ByteFilter() = default;
    explicit ByteFilter(const Condition& condition);

    [[nodiscard]] bool isEmpty() const { return clauses_.empty(); }
    [[nodiscard]] bool letsThrough(std::string_view text) const;

    /// Finds the places in a block around which a text may be let through. The filter must not be
    /// empty.
    class Finder {
    public:
        Finder(const ByteFilter& filter, std::string_view block)
            : needles_(filter.clauses_[0]), block_(block), next_(needles_.size()) {}

        /// `from` must rise. Gives the size of the block if there is none.
        std::size_t next(std::size_t from);

    private:
        const std::vector<Needle>& needles_;
        std::string_view block_;
        std::vector<std::optional<std::size_t>> next_;
    };

private:
    /// One text of each must occur. The one that is likely the rarest comes first.
    std::vector<std::vector<Needle>> clauses_;
};

} // namespace simfil
