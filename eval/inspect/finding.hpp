#pragma once

#include "parser/tree.hpp"

#include <optional>

namespace simfil {

struct Finding {
    std::string message;
    syntax::Span span;
    /// A whole query.
    std::optional<std::string> fix;
};

/// The query with other text in place of the span.
std::string withReplaced(std::string_view query, syntax::Span span, std::string_view text);

/// An array of objects with `message`, `column` and perhaps `fix`, in the order of the query.
std::string findingsAsJson(std::string_view query, std::vector<Finding> findings);

} // namespace simfil
