#include "eval/regex/regex_engine.hpp"

#include "eval/regex/pcre2.hpp"
#include "text/utf8.hpp"

#include <map>

namespace simfil {
namespace {

// PCRE2's match limit bounds neither time nor the wait for an interrupt. So only short subjects
// get a quick attempt, under a low limit; all else runs code that reports to the step budget.
constexpr std::size_t longestQuickSubject = 512;
constexpr std::int64_t quickMatchLimit = 2000;

constexpr std::size_t mostCachedPatterns = 128;
constexpr std::size_t longestCachedPattern = 4096;
constexpr std::size_t stepsToCompile = 2000;
constexpr std::size_t stepsPerAttempt = 256;
constexpr std::size_t largestJitStack = std::size_t{8} << 20;

template <typename T>
T* orBadAlloc(T* object) {
    if (object == nullptr) throw std::bad_alloc();
    return object;
}

/// What PCRE2's callouts need to count the steps of a match.
struct Progress {
    Budget& budget;
    std::size_t position;
    /// Kept until PCRE2's C frames have returned.
    std::exception_ptr failure;
};

int reportProgress(pcre2_callout_block* block, void* data) {
    auto& progress = *static_cast<Progress*>(data);
    const auto [low, high] = std::minmax(progress.position, block->current_position);
    const std::size_t moved = high - low;
    progress.position = block->current_position;
    try {
        progress.budget.spend(
            (block->callout_number == Regex::attemptCallout ? stepsPerAttempt : 1) + (moved / 8));
        return 0;
    } catch (...) {
        progress.failure = std::current_exception();
        return PCRE2_ERROR_CALLOUT;
    }
}

} // namespace

/// What PCRE2 needs for matching, and the patterns that are remembered.
struct RegexEngine::State {
    std::unique_ptr<pcre2_match_context, FreeWith<pcre2_match_context_free>> settings{
        orBadAlloc(pcre2_match_context_create(nullptr))};
    std::unique_ptr<pcre2_jit_stack, FreeWith<pcre2_jit_stack_free>> stack{
        pcre2_jit_stack_create(32 << 10, largestJitStack, nullptr)};
    std::unique_ptr<pcre2_match_data, FreeWith<pcre2_match_data_free>> match;
    std::map<std::string, std::shared_ptr<const Regex>, std::less<>> cache;
    /// The match data keeps the interpreter's heap until it is freed.
    bool matchHoldsHeap = false;

    void reserveGroups(std::size_t count) {
        if (match && !matchHoldsHeap && pcre2_get_ovector_count(match.get()) > count) return;
        match.reset(
            orBadAlloc(pcre2_match_data_create(static_cast<std::uint32_t>(count + 1), nullptr)));
        matchHoldsHeap = false;
    }

    [[nodiscard]] int attempt(const pcre2_code* code, std::string_view subject, std::size_t from,
                              std::uint32_t options, std::int64_t limit) const {
        pcre2_set_match_limit(
            settings.get(), static_cast<std::uint32_t>(std::min<std::int64_t>(limit, UINT32_MAX)));
        return pcre2_match(code, pcreText(subject), subject.size(), from,
                           options | PCRE2_NO_UTF_CHECK, match.get(), settings.get());
    }

    int attemptWatched(Resources& resources, const pcre2_code* code, std::string_view subject,
                       std::size_t from, std::uint32_t options) {
        const std::int64_t limit = resources.session.limits().regexSteps;
        Progress progress{resources.budget, from, {}};
        pcre2_set_callout(settings.get(), reportProgress, &progress);
        pcre2_set_heap_limit(settings.get(), static_cast<std::uint32_t>(std::min<std::size_t>(
                                                 resources.arena.available() / 1024, UINT32_MAX)));
        int status = attempt(code, subject, from, options, limit);
        if (status == PCRE2_ERROR_JIT_STACKLIMIT) {
            matchHoldsHeap = true;
            status = attempt(code, subject, from, options | PCRE2_NO_JIT, limit);
        }
        pcre2_set_callout(settings.get(), nullptr, nullptr);
        if (progress.failure) std::rethrow_exception(progress.failure);
        if (status == PCRE2_ERROR_NOMATCH) resources.budget.spendOnBytes(subject.size() - from);
        return status;
    }

    bool run(Resources& resources, const Regex& regex, Regex::Reach reach, std::string_view subject,
             std::size_t from, std::uint32_t options) {
        const std::int64_t limit = resources.session.limits().regexSteps;
        const pcre2_code* plain = regex.code(reach, false);
        int status = PCRE2_ERROR_MATCHLIMIT;
        if (subject.size() - from <= longestQuickSubject) {
            resources.budget.spend(16 + (subject.size() - from));
            status = attempt(plain, subject, from, options, std::min(limit, quickMatchLimit));
        }
        if (status < PCRE2_ERROR_NOMATCH) {
            const pcre2_code* watched = regex.code(reach, true);
            status = attemptWatched(resources, watched != nullptr ? watched : plain, subject, from,
                                    options);
            if (watched == nullptr) resources.session.checkInterrupt();
        }
        if (status >= PCRE2_ERROR_NOMATCH) return status >= 0;
        match.reset();
        if (status == PCRE2_ERROR_NOMEMORY) throw std::bad_alloc();
        if (status == PCRE2_ERROR_HEAPLIMIT) failMemoryLimit(resources.arena.limit());
        if (status == PCRE2_ERROR_MATCHLIMIT || status == PCRE2_ERROR_DEPTHLIMIT) {
            fail<Fault::Limit, Remedy::RaiseRegexSteps>(
                "the pattern '{}' backtracks past the regex_steps limit of {}",
                excerpt(regex.source()), limit);
        }
        fail("the pattern '{}' failed: {}", excerpt(regex.source()), pcreMessage(status));
    }
};

RegexEngine::RegexEngine() : state_(std::make_unique<State>()) {
    pcre2_jit_stack_assign(state_->settings.get(), nullptr, state_->stack.get());
}

RegexEngine::~RegexEngine() = default;

const Regex& RegexEngine::compile(Resources& resources, std::string_view source) {
    const std::size_t weight = 1024 + (source.size() * 32);
    resources.budget.spend(4 + (source.size() / 16));
    auto& cache = state_->cache;
    if (const auto known = cache.find(source); known != cache.end()) {
        return resources.arena.own(known->second, weight);
    }
    resources.budget.spend(stepsToCompile + (source.size() * 16));
    auto regex = std::make_shared<const Regex>(source);
    if (cache.size() == mostCachedPatterns) cache.clear();
    if (source.size() <= longestCachedPattern) cache.emplace(source, regex);
    return resources.arena.own(std::move(regex), weight);
}

bool RegexEngine::matchesWhole(Resources& resources, const Regex& regex, std::string_view subject) {
    state_->reserveGroups(0);
    // (*ACCEPT) can end a match early in spite of the anchor.
    return state_->run(resources, regex, Regex::Reach::Whole, subject, 0, 0) &&
           pcre2_get_ovector_pointer(state_->match.get())[1] == subject.size();
}

bool RegexEngine::search(Resources& resources, const Regex& regex, std::string_view subject,
                         std::size_t from, bool isAfterEmptyMatch) {
    state_->reserveGroups(regex.groupCount());
    return state_->run(resources, regex, Regex::Reach::Anywhere, subject, from,
                       isAfterEmptyMatch ? PCRE2_NOTEMPTY_ATSTART : 0);
}

std::optional<std::string_view> RegexEngine::group(std::string_view subject,
                                                   std::size_t number) const {
    const PCRE2_SIZE* bounds = pcre2_get_ovector_pointer(state_->match.get()) + (2 * number);
    if (bounds[0] == PCRE2_UNSET || bounds[0] > bounds[1]) return std::nullopt;
    return subject.substr(bounds[0], bounds[1] - bounds[0]);
}

} // namespace simfil
