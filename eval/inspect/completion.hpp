#pragma once

#include "eval/documents/input.hpp"

namespace simfil {

struct Completions {
    struct Candidate {
        std::string text;
        /// "member", "function" or "keyword".
        std::string_view kind;
    };

    /// The offset from which a candidate replaces what was typed.
    std::size_t start = 0;
    /// Members first, in document order.
    std::vector<Candidate> candidates;
};

/// What may come at the end of an unfinished query on that document.
Completions complete(Session& session, Input& document, std::string_view typed);

} // namespace simfil
