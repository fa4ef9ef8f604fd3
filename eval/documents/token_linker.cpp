// After simdjson's own pass this is the hottest code in the extension.
#include "eval/documents/token_linker.hpp"

#include "eval/documents/text_view.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace simfil {
namespace {

[[gnu::noinline]] bool isAnyAtom(std::string_view untilNextToken) {
    const std::string_view atom =
        untilNextToken.substr(0, untilNextToken.find_last_not_of(" \t\r\n") + 1);
    return atom == "true" || atom == "false" || atom == "null" ||
           (!atom.empty() && jsonNumberLength(atom) == atom.size());
}

/// Recognises, without a branch per digit, numbers like `-12.5` that fill the range.
[[gnu::always_inline]] inline bool isShortDecimal([[maybe_unused]] std::string_view text,
                                                  [[maybe_unused]] std::uint32_t begin,
                                                  [[maybe_unused]] std::uint32_t end) {
#ifdef __SSE2__
    begin += text[begin] == '-' ? 1 : 0;
    const std::uint32_t size = end - begin;
    // Near the end of the text the block starts early, and its bits are shifted back.
    const auto block = static_cast<std::uint32_t>(
        std::min(std::size_t{begin}, std::max(text.size(), shortestUnpaddedText) - 16));
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(text.data() + block));
    // The addition puts the digits at the bottom of the signed range.
    const __m128i digits =
        _mm_cmplt_epi8(_mm_add_epi8(bytes, _mm_set1_epi8(0x80 - '0')), _mm_set1_epi8(-128 + 10));
    const auto others = ~(static_cast<std::uint32_t>(_mm_movemask_epi8(digits)) >> (begin - block));
    const auto whole = static_cast<std::uint32_t>(__builtin_ctz(others));
    const auto withFraction = static_cast<std::uint32_t>(__builtin_ctz(others & (others - 1)));
    const char* const first = text.data() + begin;
    const bool startsWell = whole == 1 || (whole > 1 && *first != '0');
    return startsWell &&
           (whole == size || (first[whole] == '.' && withFraction == size && size > whole + 1));
#else
    return false;
#endif
}

[[gnu::always_inline]] inline bool isAtom(std::string_view text, const std::uint32_t* token) {
    const char* start = text.data() + token[0];
    const std::uint32_t size = token[1] - token[0];
    if (*start <= '9') {
        if (size > 0 && isShortDecimal(text, token[0], token[1])) [[likely]]
            return true;
    } else if (size == 4 ? std::memcmp(start, "null", 4) == 0 || std::memcmp(start, "true", 4) == 0
                         : size == 5 && std::memcmp(start, "false", 5) == 0) {
        return true;
    }
    return isAnyAtom({start, size});
}

/// Checks the grammar of a container's tokens, and links its brackets.
class Linker {
public:
    Linker(std::string_view text, std::uint32_t* tokens)
        : text_(text), tokens_(tokens), at_(tokens) {}

    /// Gives the token after the root container, or null.
    [[gnu::always_inline]] std::uint32_t* run() {
        std::array<std::uint32_t, maxDocumentNesting> outer;
        std::size_t depth = 0;
        std::uint32_t container = 0;
        for (Stop stop = Stop::AtOpening; stop != Stop::Malformed;) {
            if (stop == Stop::AtOpening) {
                if (depth == outer.size()) return nullptr;
                outer[depth++] = container;
                const char bracket = peek();
                container = position() | (bracket == '{' ? TextView::objectBit : 0);
                ++at_;
                if (peek() == bracket + 2) {
                    stop = Stop::AtClosing;
                    continue;
                }
            } else {
                const std::uint32_t objectBit = container & TextView::objectBit;
                if (peek() != (objectBit != 0 ? '}' : ']')) return nullptr;
                tokens_[container & TextView::targetMask] =
                    TextView::linkBit | objectBit | position();
                container = outer[--depth];
                ++at_;
                if (depth == 0) return at_;
                if (peek() != ',') continue;
                ++at_;
            }
            const bool mayNest = depth < outer.size();
            stop = (container & TextView::objectBit) != 0 ? skipMembers(mayNest)
                                                          : skipElements(mayNest);
        }
        return nullptr;
    }

private:
    enum class Stop : std::uint8_t { AtOpening, AtClosing, Malformed };

    /// The zero after the text ends every look ahead.
    [[nodiscard]] char peek(std::size_t ahead = 0) const { return *(text_.data() + at_[ahead]); }
    [[nodiscard]] std::uint32_t position() const {
        return static_cast<std::uint32_t>(at_ - tokens_);
    }

    /// Links the container that ends that many tokens ahead, and moves to its end.
    void linkAhead(std::uint32_t distance, std::uint32_t objectBit) {
        *at_ = TextView::linkBit | objectBit | (position() + distance);
        at_ += distance;
    }

    // Most containers in real data are as small as these two, which need no place on the stack.

    [[gnu::always_inline]] bool skipPosition() {
        const auto isNumberAt = [&](std::size_t ahead) {
            return isShortDecimal(text_, at_[ahead], at_[ahead + 1]);
        };
        if (peek(2) != ',' || peek(4) != ']' || !isNumberAt(1) || !isNumberAt(3)) return false;
        linkAhead(4, 0);
        return true;
    }

    [[gnu::always_inline]] bool skipOneMemberObject() {
        if (peek(1) != '"' || peek(2) != ':' || peek(4) != '}' ||
            (peek(3) != '"' && !isAtom(text_, at_ + 3))) {
            return false;
        }
        linkAhead(4, TextView::objectBit);
        return true;
    }

    [[gnu::always_inline]] Stop skipMembers(bool mayNest) {
        for (;; at_ += 2) {
            if (peek() != '"' || peek(1) != ':') [[unlikely]]
                return Stop::Malformed;
            at_ += 2;
            if (const char first = peek(); first == '{') {
                if (!mayNest || !skipOneMemberObject()) return Stop::AtOpening;
            } else if (first != '"') {
                if (first == '[') return Stop::AtOpening;
                if (!isAtom(text_, at_)) [[unlikely]]
                    return Stop::Malformed;
            }
            if (peek(1) != ',') break;
        }
        ++at_;
        return Stop::AtClosing;
    }

    [[gnu::always_inline]] Stop skipElements(bool mayNest) {
        for (;; at_ += 2) {
            if (const char first = peek(); first == '[') {
                if (!mayNest || !skipPosition()) return Stop::AtOpening;
            } else if (first != '"') {
                if (first == '{') return Stop::AtOpening;
                if (!isAtom(text_, at_)) [[unlikely]]
                    return Stop::Malformed;
            }
            if (peek(1) != ',') break;
        }
        ++at_;
        return Stop::AtClosing;
    }

    std::string_view text_;
    std::uint32_t* tokens_;
    std::uint32_t* at_;
};

} // namespace

bool linkTokens(std::string_view text, std::span<std::uint32_t> tokens) {
    const char first = text[tokens[0]];
    if (first != '{' && first != '[') {
        return tokens.size() == 1 && (first == '"' || isAnyAtom(text.substr(tokens[0])));
    }
    return Linker(text, tokens.data()).run() == tokens.data() + tokens.size();
}

} // namespace simfil
