#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

struct pcre2_real_code_8;

namespace simfil {

/// A PCRE2 pattern. Each way of using it needs its own machine code, compiled on first use.
class Regex {
public:
    enum class Reach : std::uint8_t { Whole, Anywhere };

    static constexpr unsigned attemptCallout = 1;

    /// Throws if the pattern is malformed.
    explicit Regex(std::string_view source);

    [[nodiscard]] const std::string& source() const { return source_; }
    [[nodiscard]] std::size_t groupCount() const;
    /// Under `(?J)` a name can repeat.
    [[nodiscard]] std::vector<std::size_t> groupsNamed(std::string_view name) const;

    /// With `reportsProgress`, the code calls out before each item. If that makes it too large, it
    /// calls out with `attemptCallout` at each starting place; failing that too, it is null.
    [[nodiscard]] const pcre2_real_code_8* code(Reach reach, bool reportsProgress) const;

    static std::string libraryVersion();

private:
    struct FreeCode {
        void operator()(pcre2_real_code_8* code) const;
    };
    using Code = std::unique_ptr<pcre2_real_code_8, FreeCode>;

    [[nodiscard]] Code compile(Reach reach, bool reportsProgress) const;

    std::string source_;
    mutable std::array<std::optional<Code>, 4> variants_;
};

} // namespace simfil
