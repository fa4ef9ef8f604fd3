#include "eval/documents/key_finder.hpp"

#include "eval/base/byte_search.hpp"

namespace simfil {

KeyFinder::Candidate KeyFinder::search(Context& context, std::size_t from) const {
    const std::size_t at = findStartOf(bytes_, name_, from, stopsAtBackslash_);
    context.budget.spend((at - from) / 64);
    return static_cast<Candidate>(at);
}

} // namespace simfil
