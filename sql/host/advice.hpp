#pragma once

#include "eval/base/error.hpp"

namespace simfil::sql {

/// Gives an empty text for Remedy::None.
std::string adviceFor(const Error& error);

/// Gives the error's message, and what can be done about it in SQL.
std::string messageOf(const Error& error);

} // namespace simfil::sql
