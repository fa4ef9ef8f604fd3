#include "eval/base/byte_search.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace simfil {
namespace {

/// The first place from `at` on where the name may start, by three of its bytes.
template <bool StopsAtBackslash>
std::size_t nextLikelyPlace([[maybe_unused]] std::string_view bytes, std::size_t at,
                            [[maybe_unused]] std::string_view name) {
#ifdef __SSE2__
    const auto equal = [&](std::size_t offset, char byte) {
        return _mm_cmpeq_epi8(
            _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes.data() + offset)),
            _mm_set1_epi8(byte));
    };
    const std::size_t middle = name.size() / 2;
    const std::size_t last = name.size() - 1;
    const auto hitsAt = [&, a = name[0], b = name[middle], c = name[last]](std::size_t block) {
        const __m128i names = _mm_and_si128(
            _mm_and_si128(equal(block, a), equal(block + middle, b)), equal(block + last, c));
        return static_cast<unsigned>(
            _mm_movemask_epi8(StopsAtBackslash ? _mm_or_si128(names, equal(block, '\\')) : names));
    };
    if (bytes.size() < last + 32) return at;
    // The last block overlaps the one before it.
    for (const std::size_t lastBlock = bytes.size() - last - 32; at < lastBlock + 32;) {
        const std::size_t block = std::min(at, lastBlock);
        const unsigned hits = (hitsAt(block) | (hitsAt(block + 16) << 16)) >> (at - block);
        if (hits != 0) return at + static_cast<std::size_t>(__builtin_ctz(hits));
        at = block + 32;
    }
    // The name no longer fits, but the escape in another spelling of it still can.
    return StopsAtBackslash ? std::min(bytes.find('\\', at), bytes.size()) : bytes.size();
#else
    return at;
#endif
}

using NarrowBytes [[gnu::vector_size(16)]] = signed char;

/// It looks at the line breaks from `gap` on, the last byte aside. The closing brace has to stand
/// that far before each.
template <typename Bytes>
[[gnu::always_inline]] inline LineCount countInnerBreaks(std::string_view lines, char lineBreak,
                                                         std::size_t gap) {
    constexpr std::size_t width = sizeof(Bytes);
    // A counter of one byte holds no more.
    constexpr std::size_t mostRounds = 127;
    LineCount count{0, true};
    std::size_t at = gap;
    while (at + width < lines.size()) {
        Bytes breaks{};
        Bytes unbraced{};
        for (const std::size_t end = std::min(lines.size() - width, at + (mostRounds * width));
             at < end; at += width) {
            Bytes before;
            Bytes here;
            Bytes after;
            std::memcpy(&before, &lines[at - gap], width);
            std::memcpy(&here, &lines[at], width);
            std::memcpy(&after, &lines[at + 1], width);
            const Bytes isBreak = here == static_cast<signed char>(lineBreak);
            breaks -= isBreak;
            unbraced |= isBreak & ((before ^ '}') | (after ^ '{'));
        }
        signed char anyUnbraced = 0;
        for (std::size_t i = 0; i < width; ++i) {
            count.breaks += static_cast<unsigned char>(breaks[i]);
            anyUnbraced = static_cast<signed char>(anyUnbraced | unbraced[i]);
        }
        count.areAllBraced = count.areAllBraced && anyUnbraced == 0;
    }
    for (; at + 1 < lines.size(); ++at) {
        if (lines[at] != lineBreak) continue;
        ++count.breaks;
        count.areAllBraced = count.areAllBraced && lines[at - gap] == '}' && lines[at + 1] == '{';
    }
    return count;
}

#ifdef __x86_64__
[[gnu::target("avx2")]] LineCount countInnerBreaksWidely(std::string_view lines, char lineBreak,
                                                         std::size_t gap) {
    using WideBytes [[gnu::vector_size(32)]] = signed char;
    return countInnerBreaks<WideBytes>(lines, lineBreak, gap);
}
#endif

LineCount countBracedLines(std::string_view lines, char lineBreak, std::size_t gap) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) return countInnerBreaksWidely(lines, lineBreak, gap);
#endif
    return countInnerBreaks<NarrowBytes>(lines, lineBreak, gap);
}

} // namespace

LineCount countLines(std::string_view lines, char lineBreak) {
    const bool endsInTwoBytes = lineBreak == '\n' && lines.ends_with("}\r\n");
    const bool endsInOne =
        lines.size() > 2 && lines.back() == lineBreak && lines[lines.size() - 2] == '}';
    if (!lines.starts_with('{') || !(endsInOne || endsInTwoBytes) || lines[1] == lineBreak)
        return {countByte(lines, lineBreak), false};
    const LineCount inner = countBracedLines(lines, lineBreak, endsInOne ? 1 : 2);
    return {inner.breaks + 1, inner.areAllBraced};
}

std::size_t findStartOf(std::string_view bytes, std::string_view text, std::size_t from,
                        bool stopsAtBackslash) {
    // A long text could make the search quadratic, and its start rules out nearly as much.
    const std::string_view start = text.substr(0, 32);
    std::size_t at = from;
    for (; !start.empty() && at < bytes.size(); ++at) {
        at = stopsAtBackslash ? nextLikelyPlace<true>(bytes, at, start)
                              : nextLikelyPlace<false>(bytes, at, start);
        if (at == bytes.size() || (stopsAtBackslash && bytes[at] == '\\')) break;
        if (bytes[at] == start[0] && bytes.substr(at).starts_with(start)) break;
    }
    return at;
}

std::size_t countByte(std::string_view bytes, char byte) {
    std::size_t count = 0;
    // Counters of one byte let the compiler compare a whole register at a time.
    while (!bytes.empty()) {
        const std::size_t stretch = std::min<std::size_t>(bytes.size(), 240);
        std::uint8_t inStretch = 0;
        for (std::size_t i = 0; i < stretch; ++i) inStretch += bytes[i] == byte ? 1 : 0;
        count += inStretch;
        bytes.remove_prefix(stretch);
    }
    return count;
}

std::size_t sizeOfPlainContainer([[maybe_unused]] std::string_view bytes) {
#ifdef __SSE2__
    std::size_t depth = 0;
    std::uint32_t startsInString = 0;
    for (std::size_t at = 0; at + 32 <= bytes.size(); at += 32) {
        const auto placesOf = [&](char byte, char ignoredBit = 0) {
            const auto inHalf = [&](std::size_t offset) {
                const __m128i half =
                    _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes.data() + offset));
                return static_cast<std::uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(
                    _mm_or_si128(half, _mm_set1_epi8(ignoredBit)), _mm_set1_epi8(byte))));
            };
            return inHalf(at) | (inHalf(at + 16) << 16);
        };
        std::uint32_t inString = placesOf('"');
        for (int shift = 1; shift < 32; shift *= 2) inString ^= inString << shift;
        inString ^= startsInString;
        if ((placesOf('\\') | ((placesOf('\'') | placesOf('/')) & ~inString)) != 0) break;
        // Square brackets differ from curly ones in this bit alone.
        const std::uint32_t opening = placesOf('{', 0x20);
        for (std::uint32_t brackets = (opening | placesOf('}', 0x20)) & ~inString; brackets != 0;
             brackets &= brackets - 1) {
            const auto place = static_cast<std::size_t>(__builtin_ctz(brackets));
            depth = ((opening >> place) & 1) != 0 ? depth + 1 : depth - 1;
            if (depth == 0) return at + place + 1;
        }
        startsInString = 0 - (inString >> 31);
    }
#endif
    return 0;
}

} // namespace simfil
