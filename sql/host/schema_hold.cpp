#include "sql/host/schema_hold.hpp"

#include "sql/host/errors.hpp"
#include "sql/host/statement.hpp"

namespace simfil::sql {

SchemaHold::SchemaHold(sqlite3* db, const std::string& schema) {
    const std::string sql =
        fmt::format("SELECT count(*) FROM {}.sqlite_master", quoteIdentifier(schema));
    sqlite3_stmt* statement = nullptr;
    // The first version of the interface reports a changed schema, where the others try again.
    int code = sqlite3_prepare(db, sql.c_str(), -1, &statement, nullptr);
    reading_.reset(statement);
    isCurrent_ = code == SQLITE_OK && sqlite3_step(statement) == SQLITE_ROW;
    if (code == SQLITE_OK && !isCurrent_) code = sqlite3_reset(statement);
    if (code != SQLITE_OK && code != SQLITE_SCHEMA)
        throw HostError(code & 0xFF, sqlite3_errmsg(db));
}

} // namespace simfil::sql
