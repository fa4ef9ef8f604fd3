#pragma once

namespace simfil::sql {

// These are defined in a file that CMake writes.
const char* buildVersion();
const char* buildCommit();

} // namespace simfil::sql
