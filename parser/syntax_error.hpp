#pragma once

#include "parser/tree.hpp"

#include <stdexcept>

namespace simfil::syntax {

/// A fault in the text of a query, found before it runs.
class SyntaxError : public std::runtime_error {
public:
    enum class Kind : std::uint8_t { Other, UnknownFunction };

    SyntaxError(const std::string& message, Span span, Kind kind = Kind::Other)
        : std::runtime_error(message), span_(span), kind_(kind) {}

    [[nodiscard]] Kind kind() const { return kind_; }
    [[nodiscard]] Span span() const { return span_; }

private:
    Span span_;
    Kind kind_;
};

/// Counts characters from 1, from the start of the offset's line.
std::size_t columnOf(std::string_view query, std::size_t offset);

/// Gives the message with the span's column, and under it the query with a marker at the spot.
std::string pointAt(std::string_view query, Span span, std::string_view message);

} // namespace simfil::syntax
