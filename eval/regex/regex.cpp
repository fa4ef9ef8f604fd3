#include "eval/regex/regex.hpp"

#include "eval/base/error.hpp"
#include "eval/regex/pcre2.hpp"
#include "text/utf8.hpp"

namespace simfil {

void Regex::FreeCode::operator()(pcre2_code* code) const { pcre2_code_free(code); }

Regex::Regex(std::string_view source) : source_(source) {
    static_cast<void>(code(Reach::Whole, false));
}

const pcre2_code* Regex::code(Reach reach, bool reportsProgress) const {
    std::optional<Code>& variant =
        variants_[(reach == Reach::Whole ? 0 : 2) + (reportsProgress ? 1 : 0)];
    if (!variant) variant = compile(reach, reportsProgress);
    return variant->get();
}

Regex::Code Regex::compile(Reach reach, bool reportsProgress) const {
    // Anchors go in here: given at match time they turn the JIT off.
    const std::uint32_t options = PCRE2_UTF | PCRE2_UCP | PCRE2_NEVER_BACKSLASH_C |
                                  (reach == Reach::Whole ? PCRE2_ANCHORED | PCRE2_ENDANCHORED : 0) |
                                  (reportsProgress ? PCRE2_AUTO_CALLOUT : 0);
    int status = 0;
    PCRE2_SIZE offset = 0;
    Code compiled(
        pcre2_compile(pcreText(source_), source_.size(), options, &status, &offset, nullptr));
    if (!compiled && reportsProgress) {
        const std::string wrapped = fmt::format("(?C{})(?:{}\\E)", attemptCallout, source_);
        compiled.reset(pcre2_compile(pcreText(wrapped), wrapped.size(),
                                     options & ~PCRE2_AUTO_CALLOUT, &status, &offset, nullptr));
    }
    if (compiled) {
        // Where this fails, pcre2_match falls back on the interpreter.
        pcre2_jit_compile(compiled.get(), PCRE2_JIT_COMPLETE);
    } else if (status == PCRE2_ERROR_HEAP_FAILED) {
        throw std::bad_alloc();
    } else if (!reportsProgress) {
        fail("the pattern '{}' is malformed at its character {}: {}{}", excerpt(source_),
             std::min(countCharacters(source_.substr(0, offset)) + 1, countCharacters(source_)),
             pcreMessage(status), source_.starts_with('*') ? "; write .* for any text" : "");
    }
    return compiled;
}

std::size_t Regex::groupCount() const {
    std::uint32_t count = 0;
    pcre2_pattern_info(code(Reach::Whole, false), PCRE2_INFO_CAPTURECOUNT, &count);
    return count;
}

std::vector<std::size_t> Regex::groupsNamed(std::string_view name) const {
    std::vector<std::size_t> numbers;
    if (name.size() > source_.size() || name.find('\0') != std::string_view::npos) return numbers;
    PCRE2_SPTR first = nullptr;
    PCRE2_SPTR last = nullptr;
    const int entrySize = pcre2_substring_nametable_scan(
        code(Reach::Whole, false), pcreText(std::string(name)), &first, &last);
    // An entry starts with its group's number, high byte first.
    for (; entrySize > 0 && first <= last; first += entrySize)
        numbers.push_back((std::size_t{first[0]} << 8) | first[1]);
    return numbers;
}

std::string Regex::libraryVersion() {
    std::array<char, 64> version{};
    pcre2_config(PCRE2_CONFIG_VERSION, version.data());
    std::uint32_t hasJit = 0;
    pcre2_config(PCRE2_CONFIG_JIT, &hasJit);
    return fmt::format("{} ({})", version.data(), hasJit != 0 ? "JIT" : "no JIT");
}

} // namespace simfil
