// What can be told from a system's WKT without PROJ.
#pragma once

#include "eval/geometry/geometry.hpp"

#include <array>

namespace simfil {

/// Every definition that is read starts with one of these.
inline constexpr auto definitionKeywords = std::to_array<std::string_view>(
    {"PROJCS[", "PROJCRS[", "GEOGCS[", "GEOGCRS[", "COMPD_CS[", "COMPOUNDCRS[", "BOUNDCRS["});

/// Gives the system that a row of a file's catalogue describes, by its code or else by its WKT.
System systemOfEntry(std::string_view authority, std::int64_t code, std::string_view definition);

/// Where a projection's parameters show it to be sound, in degrees; empty if they name no origin.
Envelope areaAroundOrigin(std::string_view definition);

} // namespace simfil
