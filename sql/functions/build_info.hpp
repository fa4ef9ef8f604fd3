#pragma once

namespace simfil::sql {

// Defined in a file that CMake writes.
const char* buildVersion();
const char* buildCommit();

} // namespace simfil::sql
