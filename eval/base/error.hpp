#pragma once

#include "parser/tree.hpp"

#include <fmt/core.h>

#include <optional>
#include <stdexcept>

namespace simfil {

enum class Fault : std::uint8_t {
    /// An operation met values that it cannot take. Only these are caught by `try`.
    Evaluation,
    Document,
    Usage,
    Limit,
    Interrupt,
};

class Error : public std::runtime_error {
public:
    Error(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}

    [[nodiscard]] Fault fault() const { return fault_; }
    /// The part of the query that was running, if one was.
    [[nodiscard]] std::optional<syntax::Span> span() const { return span_; }
    void blame(syntax::Span span) { span_ = span_.value_or(span); }

private:
    Fault fault_;
    std::optional<syntax::Span> span_;
};

[[noreturn, gnu::cold]] inline void throwFormatted(Fault fault, fmt::string_view format,
                                                   fmt::format_args arguments) {
    throw Error(fault, fmt::vformat(format, arguments));
}

template <Fault Kind = Fault::Evaluation, typename... Arguments>
[[noreturn, gnu::cold, gnu::noinline]] void fail(fmt::format_string<Arguments...> format,
                                                 Arguments&&... arguments) {
    throwFormatted(Kind, format, fmt::make_format_args(arguments...));
}

} // namespace simfil
