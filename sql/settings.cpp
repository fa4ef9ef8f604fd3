// SELECT simfil_version(), simfil_debug(), simfil_limit('steps', 1000000)
#include "eval/runtime/libraries.hpp"
#include "sql/build_info.hpp"
#include "sql/surface.hpp"

namespace simfil::sql {
namespace {

std::int64_t& limitNamed(Limits& limits, std::string_view name) {
    if (equalsIgnoringCase(name, "steps")) return limits.steps;
    if (equalsIgnoringCase(name, "memory")) return limits.memory;
    if (equalsIgnoringCase(name, "regex_steps")) return limits.regexSteps;
    fail<Fault::Usage>(
        "there is no limit '{}' to read or set; there are steps, memory and regex_steps",
        excerpt(name));
}

} // namespace

void versionFunction(const Call& call) { call.result().text(buildVersion()); }

void debugFunction(const Call& call) {
    call.result().text(fmt::format("Version: {}\nCommit: {}\nSQLite: {}\n{}", buildVersion(),
                                   buildCommit(), sqlite3_libversion(), describeLibraries()));
}

void limitFunction(const Call& call) {
    std::int64_t& limit =
        limitNamed(call.connection.session().limits(), bytesOf(call.arguments[0]));
    if (call.arguments.size() > 1) {
        // A float such as 1e9 is the natural way to write these.
        const Value wanted = hostValueOf(call.arguments[1]).number;
        if (!wanted.isNumber() || wanted.real() < 1 || wanted.real() != std::trunc(wanted.real())) {
            fail<Fault::Usage>("a limit must be a whole number from 1 up, but got '{}'",
                               isNull(call.arguments[1]) ? "NULL"
                                                         : excerpt(bytesOf(call.arguments[1])));
        }
        limit = sqlite3_value_int64(call.arguments[1]);
    }
    call.result().integer(limit);
}

} // namespace simfil::sql
