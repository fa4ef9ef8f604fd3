#pragma once

#include "eval/operations/shape_reader.hpp"
#include "sql/connection/connection.hpp"

namespace simfil::sql {

/// Reads any document, WKT or hex WKB. Gives null for NULL and blank text.
inline Value featureArgument(ScopedInput& document, sqlite3_value* argument) {
    const HostValue source = hostValueOf(argument);
    const std::string_view text = trimAsciiSpace(source.bytes);
    if (source.type == HostValue::Type::Text && !text.empty() &&
        (isAsciiLetter(text[0]) || text.starts_with("00") || text.starts_with("01")) &&
        findInvalidUtf8(text) == std::string_view::npos) {
        return Value::ofString(text);
    }
    if (!document.load(source)) return {};
    return document.input().geometry() != nullptr ? Value::ofGeometry(*document.input().geometry())
                                                  : document.root();
}

/// Gives its geometry; null if it has none.
inline const Geometry* shapeArgument(ScopedInput& document, sqlite3_value* argument) {
    return readShape(document.context(), featureArgument(document, argument));
}

} // namespace simfil::sql
