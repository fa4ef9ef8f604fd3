// SQLite applies no affinity to the columns of a virtual table, so we do it by its rules.
#pragma once

#include "sql/host/values.hpp"

namespace simfil::sql {

enum class Affinity : std::uint8_t { Blob, Text, Numeric, Integer, Real };

Affinity affinityOfType(std::string_view declaredType);
/// Gives a type that has it; empty for none.
std::string_view typeNameOf(Affinity affinity);

/// Gives the value as a column with that affinity would store it.
Value withAffinity(Context& context, const Value& value, Affinity affinity);

} // namespace simfil::sql
