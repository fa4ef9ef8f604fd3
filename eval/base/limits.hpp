#pragma once

#include "eval/base/error.hpp"

#include <cstdint>

namespace simfil {

/// This is SQLite's limit too. Writers and comparisons recurse this deep.
inline constexpr std::size_t maxDocumentNesting = 1000;

/// Counts the cores that this process may run on, up to 8.
std::int64_t usableCores();

/// The bounds on the work of one session.
struct Limits {
    /// This holds for each document. Each of its bytes, and of the parameters', adds
    /// `stepsPerByte`.
    std::int64_t steps = 100'000'000;
    /// Bytes of computed values per call.
    std::int64_t memory = std::int64_t{1} << 30;
    std::int64_t regexSteps = 10'000'000;
    /// How many threads may read files.
    std::int64_t threads = usableCores();

    /// This limits one call or one row, unless it is zero.
    std::int64_t milliseconds = 0;
    /// This limits all calls and rows in one run of a statement, unless it is zero.
    std::int64_t statementMilliseconds = 0;
    /// These two are 0 or 1.
    std::int64_t files = 1;
    std::int64_t locked = 0;

    static constexpr std::int64_t stepsPerByte = 1000;
};

/// A limit as users name it.
struct LimitSetting {
    std::string_view name;
    std::int64_t Limits::* value;
    std::int64_t least = 1;
    bool isSwitch = false;

    /// Throws an error that lists the names there are.
    static const LimitSetting& named(std::string_view name);
    /// Throws unless the limit can take the number, which the user spelled so.
    void check(std::optional<double> wanted, std::string_view spelling) const;
};

[[gnu::cold, gnu::noinline]] inline std::string nestingMessage() {
    return fmt::format("document nesting is deeper than the limit of {} arrays and objects",
                       maxDocumentNesting);
}

/// Call before entering a container that has `depth` others around it.
inline void checkNesting(std::size_t depth) {
    if (depth >= maxDocumentNesting) fail<Fault::Document>("{}", nestingMessage());
}

[[noreturn]] inline void failMemoryLimit(std::size_t limit) {
    fail<Fault::Limit, Remedy::RaiseMemory>(
        "computed values need more than the memory limit of {} bytes", limit);
}

} // namespace simfil
