#include "eval/documents/key_finder.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace simfil {
namespace {

/// Passes over whole blocks of 16 places in which `name` does not start.
std::size_t skipBlocksWithout([[maybe_unused]] std::string_view bytes, std::size_t at,
                              [[maybe_unused]] std::string_view name,
                              [[maybe_unused]] bool stopsAtBackslash) {
#ifdef __SSE2__
    const auto load = [&](std::size_t offset) {
        return _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes.data() + offset));
    };
    const __m128i first = _mm_set1_epi8(name.front());
    const __m128i last = _mm_set1_epi8(name.back());
    const __m128i backslash = _mm_set1_epi8('\\');
    const __m128i backslashCounts = _mm_set1_epi8(stopsAtBackslash ? -1 : 0);
    for (; at + name.size() + 15 <= bytes.size(); at += 16) {
        const __m128i block = load(at);
        const __m128i endsMatch = _mm_and_si128(_mm_cmpeq_epi8(block, first),
                                                _mm_cmpeq_epi8(load(at + name.size() - 1), last));
        const __m128i escapes = _mm_and_si128(_mm_cmpeq_epi8(block, backslash), backslashCounts);
        const auto hits =
            static_cast<unsigned>(_mm_movemask_epi8(_mm_or_si128(endsMatch, escapes)));
        if (hits != 0) return at + static_cast<std::size_t>(__builtin_ctz(hits));
    }
#endif
    return at;
}

} // namespace

KeyFinder::Candidate KeyFinder::search(Context& context, std::size_t from) const {
    // A long name could make the search quadratic, and its start rules out nearly as much.
    const std::string_view start = name_.substr(0, 32);
    std::size_t at = from;
    for (; !start.empty() && at < bytes_.size(); ++at) {
        at = skipBlocksWithout(bytes_, at, start, stopsAtBackslash_);
        if (at == bytes_.size() || (stopsAtBackslash_ && bytes_[at] == '\\')) break;
        if (bytes_[at] == start[0] && bytes_.substr(at).starts_with(start)) break;
    }
    context.budget.spend((at - from) / 64);
    return static_cast<Candidate>(at);
}

} // namespace simfil
