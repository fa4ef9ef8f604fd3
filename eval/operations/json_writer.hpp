#pragma once

#include "eval/operations/destination.hpp"

#include <string>

namespace simfil {

enum class NumberStyle : std::uint8_t {
    /// Numbers inside a document's containers keep their digits, so none are lost.
    AsWritten,
    /// So do the numbers of the queried document that stand alone or in a computed container.
    AllAsWritten,
    /// Each node of the queried document, which must be text, keeps all its bytes.
    Verbatim,
    /// Equal numbers of one type look the same.
    Canonical,
};

/// Appends minified JSON. Bytes become hex strings, ranges and patterns their text, geometries
/// GeoJSON. A feature or geometry gains the members that keep its meaning in the new place.
void appendJson(Context& context, std::string& out, const Value& value,
                NumberStyle style = NumberStyle::AsWritten, const Destination& place = {});

} // namespace simfil
