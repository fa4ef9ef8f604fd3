#pragma once

#include <string>
#include <string_view>

namespace simfil::syntax {

/// The end of a query that is still being typed.
struct UnfinishedEnd {
    /// Where the last word, or the string that is still open, starts.
    std::size_t start = 0;
    /// That word or string so far, without its quote and backslashes.
    std::string typed;
    bool isInString = false;
    bool isInComment = false;
    /// What closes every open bracket.
    std::string closers;
};

UnfinishedEnd scanUnfinished(std::string_view query);

} // namespace simfil::syntax
