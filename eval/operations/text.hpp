// Values and their types as text.
#pragma once

#include "eval/base/number_text.hpp"
#include "eval/values/context.hpp"

#include <string>

namespace simfil {

/// Gives the name that `typeof` does, for which arrays and objects are both "model".
std::string_view typeName(const Value& value);
/// Gives the name that `@kind` and the `type` column do.
std::string_view kindName(const Value& value);
/// The kind must be one up to Object, whose name does not depend on the value.
std::string_view plainKindName(Kind kind);
/// Gives the kind and a glimpse of a scalar for a message, as in `the string "abc"`.
std::string describeValue(const Value& value);

/// What `as string` gives.
void appendText(Context& context, std::string& out, const Value& value);
/// Gives that text as a string that lives as long as the value or the arena's newest allocation.
std::string_view textOf(Context& context, const Value& value);

} // namespace simfil
