// SELECT simfil_limit('steps', 1000000)
#include "sql/functions/functions.hpp"
#include "sql/host/statement.hpp"

namespace simfil::sql {
namespace {

std::int64_t valueFor(const LimitSetting& setting, sqlite3_value* given) {
    const Value wanted = hostValueOf(given).number;
    setting.check(wanted.isNumber() ? std::optional(wanted.real()) : std::nullopt,
                  isNull(given) ? "NULL" : bytesOf(given));
    return sqlite3_value_int64(given);
}

/// Whether no running statement can touch a table, which spares a look at the schema.
bool isCalledDirectly(sqlite3* db) {
    for (sqlite3_stmt* statement = sqlite3_next_stmt(db, nullptr); statement != nullptr;
         statement = sqlite3_next_stmt(db, statement)) {
        if (sqlite3_stmt_busy(statement) == 0) continue;
        const char* sql = sqlite3_sql(statement);
        if (sql == nullptr || sqlite3_stmt_readonly(statement) == 0 || hasSqlWord(sql, "from") ||
            hasSqlWord(sql, "in") || hasSqlWord(sql, "pragma"))
            return false;
    }
    return true;
}

/// SQLITE_DIRECTONLY does not reach CHECK constraints on older hosts, nor anything in a table that
/// was parsed before the extension was loaded.
void refuseCallFromSchema(sqlite3* db) {
    if (isCalledDirectly(db)) return;
    for (const std::string& schema : schemaNames(db)) {
        if (schema == "temp") continue;
        for (Statement stored(db, fmt::format("SELECT name, sql FROM {}.sqlite_master",
                                              quoteIdentifier(schema)));
             stored.step();) {
            if (!hasSqlWord(stored.text(1), "simfil_limit")) continue;
            fail<Fault::Usage>("unsafe use of simfil_limit(): the stored definition of '{}' calls "
                               "it; set limits in a SELECT of their own",
                               excerpt(stored.text(0)));
        }
    }
}

} // namespace

void limitFunction(const Call& call) {
    Limits& limits = call.connection.session().limits();
    const LimitSetting& setting = LimitSetting::named(bytesOf(call.arguments[0]));
    std::int64_t& limit = limits.*setting.value;
    if (call.arguments.size() > 1) {
        refuseCallFromSchema(call.connection.db());
        const std::int64_t wanted = valueFor(setting, call.arguments[1]);
        if (limits.locked != 0 && wanted != limit)
            fail<Fault::Usage>("the limits of this connection are locked, so '{}' stays {}",
                               setting.name, limit);
        limit = wanted;
    }
    call.result().integer(limit);
}

} // namespace simfil::sql
