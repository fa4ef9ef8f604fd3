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

/// Recognises, without a branch per digit, numbers like `-12.5` that reach the next token.
[[gnu::always_inline]] inline bool isShortDecimal([[maybe_unused]] const char* start,
                                                  [[maybe_unused]] std::uint32_t size) {
#ifdef __SSE2__
    const std::uint32_t sign = *start == '-' ? 1 : 0;
    start += sign;
    size -= sign;
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(start));
    // The shift puts the digits at the bottom of the signed range.
    const __m128i digits =
        _mm_cmplt_epi8(_mm_add_epi8(bytes, _mm_set1_epi8(0x80 - '0')), _mm_set1_epi8(-128 + 10));
    const auto others = ~static_cast<std::uint32_t>(_mm_movemask_epi8(digits));
    const auto whole = static_cast<std::uint32_t>(__builtin_ctz(others));
    const auto withFraction = static_cast<std::uint32_t>(__builtin_ctz(others & (others - 1)));
    const bool startsWell = whole == 1 || (whole > 1 && *start != '0');
    const bool endsWell = whole == size || (start[whole] == '.' && withFraction == size &&
                                            size > whole + 1 && size <= 16);
    return startsWell && endsWell;
#else
    return false;
#endif
}

[[gnu::always_inline]] inline bool isAtom(const char* text, const std::uint32_t* token) {
    const char* start = text + token[0];
    const std::uint32_t size = token[1] - token[0];
    if (*start <= '9') {
        if (isShortDecimal(start, size)) [[likely]]
            return true;
    } else if (size == 4 ? std::memcmp(start, "null", 4) == 0 || std::memcmp(start, "true", 4) == 0
                         : size == 5 && std::memcmp(start, "false", 5) == 0) {
        return true;
    }
    return isAnyAtom({start, size});
}

class Linker {
public:
    Linker(const char* text, std::uint32_t* tokens) : text_(text), tokens_(tokens), at_(tokens) {}

    /// The token after the root container, or null.
    std::uint32_t* run() {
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
            stop =
                (container & TextView::objectBit) != 0 ? skipScalars<true>() : skipScalars<false>();
        }
        return nullptr;
    }

private:
    enum class Stop : std::uint8_t { AtOpening, AtClosing, Malformed };

    [[nodiscard]] char peek(std::size_t ahead = 0) const { return text_[at_[ahead]]; }
    [[nodiscard]] std::uint32_t position() const {
        return static_cast<std::uint32_t>(at_ - tokens_);
    }

    template <bool InObject>
    [[gnu::always_inline]] Stop skipScalars() {
        for (;; at_ += 2) {
            if constexpr (InObject) {
                if (peek() != '"' || peek(1) != ':') [[unlikely]]
                    return Stop::Malformed;
                at_ += 2;
            }
            if (const char first = peek(); first != '"') {
                if ((first | 0x20) == '{') return Stop::AtOpening;
                if (!isAtom(text_, at_)) [[unlikely]]
                    return Stop::Malformed;
            }
            if (peek(1) != ',') {
                ++at_;
                return Stop::AtClosing;
            }
        }
    }

    const char* text_;
    std::uint32_t* tokens_;
    std::uint32_t* at_;
};

} // namespace

bool linkTokens(const char* text, std::span<std::uint32_t> tokens) {
    const char first = text[tokens[0]];
    if (first != '{' && first != '[')
        return tokens.size() == 1 && (first == '"' || isAtom(text, tokens.data()));
    return Linker(text, tokens.data()).run() == tokens.data() + tokens.size();
}

} // namespace simfil
