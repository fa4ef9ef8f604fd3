#pragma once

#include "eval/documents/input.hpp"

namespace simfil {

/// The words that may finish a query, and where they go.
struct Completions {
    struct Candidate {
        std::string text;
        /// "member", "function" or "keyword".
        std::string_view kind;
    };

    /// The offset from which a candidate replaces what was typed.
    std::size_t start = 0;
    /// Members come first, in document order.
    std::vector<Candidate> candidates;
};

/// Gives what may come at the end of an unfinished query on that document.
Completions complete(Session& session, Input& document, std::string_view typed);

} // namespace simfil
