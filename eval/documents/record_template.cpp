#include "eval/documents/record_template.hpp"

#include <simdjson.h>

#include <atomic>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace simfil {
namespace {

constexpr std::uint32_t mostTemplateTokens = 2048;
constexpr std::size_t longestTemplate = std::size_t{64} << 10;
/// Tokens are written in groups, which may run past the end of their stretch.
constexpr std::uint32_t tokensAtOnce = 8;
constexpr unsigned laneWidth = 16;

/// Sixteen bytes. Each question about them gives a bit for each, the first in the lowest.
class Lane {
public:
#ifdef __SSE2__
    explicit Lane(const char* bytes)
        : bytes_(_mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes))) {}

    [[nodiscard]] unsigned equalTo(const Lane& other) const {
        return bitsOf(_mm_cmpeq_epi8(bytes_, other.bytes_));
    }
    [[nodiscard]] unsigned equalTo(char byte) const {
        return bitsOf(_mm_cmpeq_epi8(bytes_, _mm_set1_epi8(byte)));
    }
    /// Those beyond ASCII are below every bound.
    [[nodiscard]] unsigned below(char bound) const {
        return bitsOf(_mm_cmplt_epi8(bytes_, _mm_set1_epi8(bound)));
    }

private:
    static unsigned bitsOf(__m128i flags) {
        return static_cast<unsigned>(_mm_movemask_epi8(flags));
    }

    __m128i bytes_;
#else
    explicit Lane(const char* bytes) : bytes_(bytes) {}

    [[nodiscard]] unsigned equalTo(const Lane& other) const {
        return bitsOf([&](unsigned i) { return bytes_[i] == other.bytes_[i]; });
    }
    [[nodiscard]] unsigned equalTo(char byte) const {
        return bitsOf([&](unsigned i) { return bytes_[i] == byte; });
    }
    [[nodiscard]] unsigned below(char bound) const {
        return bitsOf([&](unsigned i) { return static_cast<signed char>(bytes_[i]) < bound; });
    }

private:
    template <typename Test>
    static unsigned bitsOf(const Test& test) {
        unsigned bits = 0;
        for (unsigned i = 0; i < laneWidth; ++i) bits |= test(i) ? 1U << i : 0;
        return bits;
    }

    const char* bytes_;
#endif
};

[[gnu::always_inline]] inline bool areSameBytes(const char* a, const char* b, std::uint32_t size) {
    constexpr unsigned allBytes = (1U << laneWidth) - 1;
    for (; size > laneWidth; size -= laneWidth, a += laneWidth, b += laneWidth) {
        if (Lane(a).equalTo(Lane(b)) != allBytes) return false;
    }
    return (~Lane(a).equalTo(Lane(b)) & ((1U << size) - 1)) == 0;
}

[[gnu::always_inline]] inline void shiftFour(const std::uint32_t* from, std::uint32_t by,
                                             std::uint32_t* to) {
    using Four [[gnu::vector_size(16)]] = std::uint32_t;
    Four numbers;
    std::memcpy(&numbers, from, sizeof numbers);
    numbers += by;
    std::memcpy(to, &numbers, sizeof numbers);
}

/// Finds the ends of the scalars in one text. Each function gives null for one that is malformed.
/// It may give a place a little past the text's end.
class ScalarScanner {
public:
    explicit ScalarScanner(const char* end) : end_(end) {}

    [[gnu::always_inline]] const char* skip(const char* at) {
        return *at == '"' ? skipString(at + 1) : skipAtom(at);
    }

    bool hasEscapes = false;
    /// The UTF-8 is not checked here.
    unsigned bytesBeyondAscii = 0;

private:
    [[gnu::always_inline]] const char* skipString(const char* at) {
        while (at < end_) {
            const Lane lane(at);
            const unsigned high = lane.below(0);
            const unsigned stops =
                lane.equalTo('"') | lane.equalTo('\\') | (lane.below(' ') & ~high);
            bytesBeyondAscii |= high;
            if (stops == 0) {
                at += laneWidth;
                continue;
            }
            at += std::countr_zero(stops);
            if (*at == '"') [[likely]]
                return at + 1;
            const std::size_t escape =
                *at == '\\' && at < end_ ? strictEscapeLength({at + 1, end_}) : 0;
            if (escape == 0) break;
            hasEscapes = true;
            at += 1 + escape;
        }
        return nullptr;
    }

    [[gnu::always_inline]] const char* skipAtom(const char* start) const {
        // The sign is passed over within the bits, so that the load need not wait for it.
        const Lane lane(start);
        const unsigned sign = *start == '-' ? 1 : 0;
        const unsigned others = ~((lane.below('9' + 1) & ~lane.below('0')) | sign);
        const auto whole = static_cast<unsigned>(std::countr_zero(others));
        unsigned size = whole;
        if (start[whole] == '.')
            size = static_cast<unsigned>(std::countr_zero(others & (others - 1)));
        const bool isPlain = whole > sign && size != whole + 1 && size < laneWidth &&
                             (whole == sign + 1 || start[sign] != '0') &&
                             (start[size] | 0x20) != 'e';
        return isPlain ? start + size : skipAnyAtom({start, end_});
    }

    [[gnu::noinline]] static const char* skipAnyAtom(std::string_view rest) {
        for (const std::string_view word : {"null", "true", "false"}) {
            if (rest.starts_with(word)) return rest.data() + word.size();
        }
        const std::size_t length = jsonNumberLength(rest);
        return length == 0 ? nullptr : rest.data() + length;
    }

    const char* end_;
};

} // namespace

void RecordTemplate::learn(const TextView& view) {
    stretches_.clear();
    const std::uint32_t count = view.tokenCount();
    if (count == 1 || count > mostTemplateTokens || view.size > longestTemplate ||
        view.hasEscapedKeys)
        return;
    text_.assign(view.text, view.size).append(padding, '\0');
    isOneLine_ = text_.find('\n') == std::string::npos && text_.find('\r') == std::string::npos;
    offsets_.assign(count + tokensAtOnce, 0);
    tokens_.resize(count + tokensAtOnce);
    links_.clear();
    std::vector<Stretch> stretches;
    std::uint32_t begin = 0;
    for (NodeId node = 0; node < count; ++node) {
        const std::uint32_t token = view.tokens[node];
        if (token >= TextView::linkBit) {
            links_.push_back({node, token});
            continue;
        }
        offsets_[node] = token - begin;
        const bool isMark =
            std::string_view(",:]}").find(view.text[token]) != std::string_view::npos;
        if (isMark || view.text[view.tokens[node + 1]] == ':') continue;
        stretches.push_back({begin, token - begin, node + 1});
        begin = view.bytesOf(node).end;
    }
    stretches.push_back({begin, view.size - begin, count});
    static std::atomic<std::uint64_t> layoutCount = 0;
    layout_ = ++layoutCount;
    stretches_ = std::move(stretches);
}

std::size_t RecordTemplate::index(std::string_view text, TextView& view) {
    if (stretches_.empty()) return 0;
    const char* const end = text.data() + text.size();
    const char* const known = text_.data();
    const std::uint32_t* const offsets = offsets_.data();
    std::uint32_t* const tokens = tokens_.data();
    const Stretch* const last = &stretches_.back();
    ScalarScanner scalars(end);
    const char* at = text.data();
    std::uint32_t count = 0;
    for (const Stretch* stretch = stretches_.data();; ++stretch) {
        const auto [begin, length, endOfTokens] = *stretch;
        if (length > end - at || !areSameBytes(at, known + begin, length)) return 0;
        const auto start = static_cast<std::uint32_t>(at - text.data());
        for (; count < endOfTokens; count += tokensAtOnce) {
            shiftFour(offsets + count, start, tokens + count);
            shiftFour(offsets + count + 4, start, tokens + count + 4);
        }
        count = endOfTokens;
        at += length;
        if (stretch == last) break;
        // What follows a scalar is a mark or a blank, so the next stretch sees to its end.
        at = scalars.skip(at);
        if (at == nullptr) return 0;
    }
    const auto size = static_cast<std::uint32_t>(at - text.data());
    if (scalars.bytesBeyondAscii != 0 && !simdjson::validate_utf8(text.data(), size)) return 0;
    for (const auto& [node, token] : links_) tokens[node] = token;
    tokens[count] = tokens[count + 1] = size;
    view = {text.data(), tokens, size, scalars.hasEscapes, false, layout_};
    return size;
}

} // namespace simfil
