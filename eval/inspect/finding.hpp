#pragma once

#include "parser/tree.hpp"

#include <optional>

namespace simfil {

/// A likely mistake in a query.
struct Finding {
    std::string message;
    syntax::Span span;
    /// This is the whole query, with the mistake corrected.
    std::optional<std::string> fix;
};

/// The spelling can show this mistake, and so can the data.
inline constexpr std::string_view pipeMessage =
    "'|' joins the bits of two ints and is no pipe; write a.b for a | .b, and #a for a | length";

/// Gives the query with other text in place of the span.
std::string withReplaced(std::string_view query, syntax::Span span, std::string_view text);

/// Gives an array of objects with `message`, `column` and perhaps `fix`, in the order of the query.
std::string findingsAsJson(std::string_view query, std::vector<Finding> findings);

} // namespace simfil
