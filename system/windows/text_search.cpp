#include "system/text_search.hpp"

#include <algorithm>
#include <functional>

namespace simfil::os {

std::size_t findBytes(std::string_view text, std::string_view sought) {
    // Up to this length, trying each place costs no more than the tables of a better search.
    constexpr std::size_t longestPlain = 32;
    if (sought.size() <= longestPlain || sought.size() > text.size()) return text.find(sought);
    const auto found = std::search(text.begin(), text.end(),
                                   std::boyer_moore_searcher(sought.begin(), sought.end()));
    return found == text.end() ? std::string_view::npos
                               : static_cast<std::size_t>(found - text.begin());
}

} // namespace simfil::os
