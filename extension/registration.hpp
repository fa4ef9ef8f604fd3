#pragma once

#include "sql/host/api.hpp"

namespace simfil {

/// Adds every function and table to the connection. Throws if one cannot be added.
void registerAll(sqlite3* db);

} // namespace simfil
