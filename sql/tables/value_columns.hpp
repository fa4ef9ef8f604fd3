#pragma once

#include "eval/documents/location.hpp"
#include "eval/operations/text.hpp"
#include "sql/host/values.hpp"

namespace simfil::sql {

/// The columns of a table that has a row for each value of a query.
enum ValueColumn : std::uint8_t { KeyOfValue, ValueItself, TypeOfValue, FullKeyOfValue };

inline void giveValueColumn(Context& context, const Value& value, int column,
                            const Result& result) {
    const Arena::Mark mark = context.arena.mark();
    if (column == ValueItself) {
        result.value(context, value);
    } else if (column == TypeOfValue) {
        result.text(kindName(value));
    } else {
        result.scalar(column == KeyOfValue ? keyOf(context, value) : pathOf(context, value));
    }
    context.arena.rewind(mark);
}

} // namespace simfil::sql
