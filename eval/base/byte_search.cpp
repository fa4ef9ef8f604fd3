#include "eval/base/byte_search.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <immintrin.h>
#endif

namespace simfil {
namespace {

/// Three bytes of a name, by which the places are found where it may start.
struct NameProbe {
    explicit NameProbe(std::string_view name)
        : middle(name.size() / 2), last(name.size() - 1), a(name[0]), b(name[middle]),
          c(name[last]) {}

    std::size_t middle;
    std::size_t last;
    char a;
    char b;
    char c;
};

/// Each of these two gives a bit for each of 32 places.
struct NarrowSearch {
#ifdef __SSE2__
    static unsigned hitsAt(const char* block, const NameProbe& name, bool stopsAtBackslash) {
        const auto inHalf = [&](const char* half) {
            const auto equal = [&](std::size_t offset, char byte) {
                return _mm_cmpeq_epi8(
                    _mm_loadu_si128(reinterpret_cast<const __m128i*>(half + offset)),
                    _mm_set1_epi8(byte));
            };
            const __m128i names =
                _mm_and_si128(_mm_and_si128(equal(0, name.a), equal(name.middle, name.b)),
                              equal(name.last, name.c));
            return static_cast<unsigned>(
                _mm_movemask_epi8(stopsAtBackslash ? _mm_or_si128(names, equal(0, '\\')) : names));
        };
        return inHalf(block) | (inHalf(block + 16) << 16);
    }
#endif
};

#ifdef __x86_64__
/// The searches that use AVX2.
struct WideSearch {
    [[gnu::target("avx2")]] static __m256i equal(const char* block, char byte) {
        return _mm256_cmpeq_epi8(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(block)),
                                 _mm256_set1_epi8(byte));
    }
    [[gnu::target("avx2")]] static unsigned hitsAt(const char* block, const NameProbe& name,
                                                   bool stopsAtBackslash) {
        const __m256i names = _mm256_and_si256(
            _mm256_and_si256(equal(block, name.a), equal(block + name.middle, name.b)),
            equal(block + name.last, name.c));
        return static_cast<unsigned>(_mm256_movemask_epi8(
            stopsAtBackslash ? _mm256_or_si256(names, equal(block, '\\')) : names));
    }
};
#endif

/// Gives the first place from `at` on where the name may start.
template <typename Search, bool StopsAtBackslash>
std::size_t nextLikelyPlace([[maybe_unused]] std::string_view bytes, std::size_t at,
                            [[maybe_unused]] const NameProbe& name) {
#ifdef __SSE2__
    const std::size_t last = name.last;
    if (bytes.size() < last + 32) return at;
    // The last block overlaps the one before it.
    for (const std::size_t lastBlock = bytes.size() - last - 32; at < lastBlock + 32;) {
        const std::size_t block = std::min(at, lastBlock);
        const unsigned hits = Search::hitsAt(&bytes[block], name, StopsAtBackslash) >> (at - block);
        if (hits != 0) return at + static_cast<std::size_t>(__builtin_ctz(hits));
        at = block + 32;
    }
    // The name no longer fits, but the escape in another spelling of it still can.
    return StopsAtBackslash ? std::min(bytes.find('\\', at), bytes.size()) : bytes.size();
#else
    return at;
#endif
}

template <typename Search>
std::size_t findWith(std::string_view bytes, std::string_view start, std::size_t at,
                     bool stopsAtBackslash) {
    for (const NameProbe name(start); at < bytes.size(); ++at) {
        at = stopsAtBackslash ? nextLikelyPlace<Search, true>(bytes, at, name)
                              : nextLikelyPlace<Search, false>(bytes, at, name);
        if (at == bytes.size() || (stopsAtBackslash && bytes[at] == '\\')) break;
        if (bytes[at] == start[0] && bytes.substr(at).starts_with(start)) break;
    }
    return at;
}

#ifdef __x86_64__
[[gnu::target("avx2"), gnu::flatten]] std::size_t
findWidely(std::string_view bytes, std::string_view start, std::size_t at, bool stopsAtBackslash) {
    return findWith<WideSearch>(bytes, start, at, stopsAtBackslash);
}
#endif

using NarrowBytes [[gnu::vector_size(16)]] = signed char;

/// Counts in whole vectors, and takes what it has counted off the bytes.
struct ByteCounting {
    template <typename Bytes>
    [[gnu::always_inline]] static std::size_t run(std::string_view& bytes, char byte) {
        // A counter of one byte holds no more.
        constexpr std::size_t mostRounds = 127;
        std::size_t count = 0;
        while (const std::size_t rounds = std::min(bytes.size() / sizeof(Bytes), mostRounds)) {
            Bytes counters{};
#pragma GCC unroll 4
            for (std::size_t round = 0; round < rounds; ++round) {
                Bytes here;
                std::memcpy(&here, &bytes[round * sizeof here], sizeof here);
                counters -= here == static_cast<signed char>(byte);
            }
            for (std::size_t i = 0; i < sizeof(Bytes); ++i)
                count += static_cast<unsigned char>(counters[i]);
            bytes.remove_prefix(rounds * sizeof(Bytes));
        }
        return count;
    }
};

/// Tells whether `}` stands `gap` bytes before each line break from there on, and `{` after it. The
/// last byte is left out.
struct BraceChecking {
    template <typename Bytes>
    [[gnu::always_inline]] static bool run(std::string_view lines, char lineBreak,
                                           std::size_t gap) {
        Bytes strays{};
        std::size_t at = gap;
        for (; at + sizeof(Bytes) < lines.size(); at += sizeof(Bytes)) {
            Bytes before;
            Bytes here;
            Bytes after;
            std::memcpy(&before, &lines[at - gap], sizeof before);
            std::memcpy(&here, &lines[at], sizeof here);
            std::memcpy(&after, &lines[at + 1], sizeof after);
            strays |=
                (here == static_cast<signed char>(lineBreak)) & ((before ^ '}') | (after ^ '{'));
        }
        for (; at + 1 < lines.size(); ++at) {
            if (lines[at] == lineBreak && (lines[at - gap] != '}' || lines[at + 1] != '{'))
                return false;
        }
        for (std::size_t i = 0; i < sizeof(Bytes); ++i) {
            if (strays[i] != 0) return false;
        }
        return true;
    }
};

#ifdef __x86_64__
template <typename Pass, typename... Arguments>
[[gnu::target("avx2")]] auto runOnWideVectors(Arguments&... arguments) {
    using WideBytes [[gnu::vector_size(32)]] = signed char;
    return Pass::template run<WideBytes>(arguments...);
}
#endif

/// It takes the widest that this processor has.
template <typename Pass, typename... Arguments>
auto runOnVectors(Arguments&... arguments) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) return runOnWideVectors<Pass>(arguments...);
#endif
    return Pass::template run<NarrowBytes>(arguments...);
}

} // namespace

bool areLinesBraced(std::string_view lines, char lineBreak) {
    const std::size_t gap = lineBreak == '\n' && lines.ends_with("\r\n") ? 2 : 1;
    return lines.size() > gap + 1 && lines[0] == '{' && lines[1] != lineBreak &&
           lines.back() == lineBreak && lines[lines.size() - 1 - gap] == '}' &&
           runOnVectors<BraceChecking>(lines, lineBreak, gap);
}

std::size_t findStartOf(std::string_view bytes, std::string_view text, std::size_t from,
                        bool stopsAtBackslash) {
    const std::string_view start = text.substr(0, longestSoughtStart);
    if (start.empty()) return from;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) return findWidely(bytes, start, from, stopsAtBackslash);
#endif
    return findWith<NarrowSearch>(bytes, start, from, stopsAtBackslash);
}

std::size_t countByte(std::string_view bytes, char byte) {
    constexpr std::size_t fewestForVectors = 512;
    std::size_t count =
        bytes.size() >= fewestForVectors ? runOnVectors<ByteCounting>(bytes, byte) : 0;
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
