#pragma once

#include <cstdint>
#include <fmt/format.h>
#include <optional>
#include <string>

namespace simfil {

/// A value in a rule, as a query that yields just that value and that a dot may follow.
struct Term {
    /// What is known of it before any document is seen. A computed one may still be null.
    enum class Type : std::uint8_t { Any, Null, Bool, Number, Text, List, Time, Interval };

    /// Not an aggregate: if a nested one's initialisation throws, GCC 12 destroys its parts twice.
    Term(std::string text, Type known = Type::Any, std::optional<std::string> written = {})
        : query(std::move(text)), type(known), spelling(std::move(written)) {}

    std::string query;
    Type type;
    /// This is set for a number or a text that the rule spells out.
    std::optional<std::string> spelling;
};

/// Gives the query `body` with the value bound to the variable.
inline std::string letQuery(std::string_view variable, const Term& value, std::string_view body) {
    return fmt::format("let({}, {}, {})", variable, value.query, body);
}

inline std::string ifQuery(std::string_view test, std::string_view whenTrue,
                           std::string_view otherwise) {
    return fmt::format("if({}, {}, {})", test, whenTrue, otherwise);
}

} // namespace simfil
