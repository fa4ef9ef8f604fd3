#pragma once

#include "sql/host/api.hpp"

#include <cstdint>
#include <string>

namespace simfil::sql {

/// How much a database can still take. A statement of ours that met a full disk would roll back the
/// user's whole transaction, so work that can wait asks first.
struct Room {
    std::int64_t bytes = 0;
    std::int64_t pageSize = 0;
};

/// It heeds `max_page_count` and the disk, as far as the host lets them be asked for.
Room roomIn(sqlite3* db, const std::string& schema);

} // namespace simfil::sql
