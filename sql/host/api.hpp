// Every sqlite3_* call goes through the host's table of functions, unless SQLITE_CORE is defined.
// Nothing newer than `oldestHostVersion` may be called without a check: an older table ends before
// its slot.
#pragma once

#include <sqlite3ext.h>

SQLITE_EXTENSION_INIT3

namespace simfil::sql {

/// This is the first version with SQLITE_INNOCUOUS.
inline constexpr int oldestHostVersion = 3'031'000;
inline constexpr unsigned jsonSubtype = 'J';
/// SQLITE_RESULT_SUBTYPE, which older headers lack and older hosts ignore.
inline constexpr int setsSubtype = 0x0100'0000;

/// Tells whether the host has `sqlite3_vtab_in`, by which a table takes the list of an IN at once.
inline bool hostGivesWholeLists() { return sqlite3_libversion_number() >= 3'038'000; }

} // namespace simfil::sql
