// SELECT simfil_version(), simfil_debug()

#include "eval/inspect/libraries.hpp"
#include "sql/functions/build_info.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {

void versionFunction(const Call& call) { call.result().text(buildVersion()); }

void debugFunction(const Call& call) {
    call.result().text(fmt::format("Version: {}\nCommit: {}\nSQLite: {}\n{}", buildVersion(),
                                   buildCommit(), sqlite3_libversion(), describeLibraries()));
}

} // namespace simfil::sql
