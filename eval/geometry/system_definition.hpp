#pragma once

#include "eval/geometry/system.hpp"

namespace simfil {

/// The system that a row of a file's catalogue describes, by its code or else by its WKT.
System systemOfEntry(std::string_view authority, std::int64_t code, std::string_view definition);

} // namespace simfil
