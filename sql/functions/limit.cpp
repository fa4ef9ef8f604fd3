// SELECT simfil_limit('steps', 1000000)
#include "sql/functions/functions.hpp"
#include "sql/host/statement.hpp"

namespace simfil::sql {
namespace {

std::int64_t& limitNamed(Limits& limits, std::string_view name) {
    if (equalsIgnoringCase(name, "steps")) return limits.steps;
    if (equalsIgnoringCase(name, "memory")) return limits.memory;
    if (equalsIgnoringCase(name, "regex_steps")) return limits.regexSteps;
    if (equalsIgnoringCase(name, "threads")) return limits.threads;
    fail<Fault::Usage>(
        "there is no limit '{}' to read or set; there are steps, memory, regex_steps and threads",
        excerpt(name));
}

bool hasWord(std::string_view sql, std::string_view word) {
    const std::string text = fmt::format(" {} ", asciiLower(sql));
    const auto isInName = [](char c) { return isAsciiLetter(c) || isDigit(c) || c == '_'; };
    for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) {
        if (!isInName(text[at - 1]) && !isInName(text[at + word.size()])) return true;
    }
    return false;
}

/// Whether no running statement can touch a table, which spares a look at the schema.
bool isCalledDirectly(sqlite3* db) {
    for (sqlite3_stmt* statement = sqlite3_next_stmt(db, nullptr); statement != nullptr;
         statement = sqlite3_next_stmt(db, statement)) {
        if (sqlite3_stmt_busy(statement) == 0) continue;
        const char* sql = sqlite3_sql(statement);
        if (sql == nullptr || sqlite3_stmt_readonly(statement) == 0 || hasWord(sql, "from") ||
            hasWord(sql, "in") || hasWord(sql, "pragma"))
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
            if (!hasWord(stored.text(1), "simfil_limit")) continue;
            fail<Fault::Usage>("unsafe use of simfil_limit(): the stored definition of '{}' calls "
                               "it; set limits in a SELECT of their own",
                               excerpt(stored.text(0)));
        }
    }
}

} // namespace

void limitFunction(const Call& call) {
    std::int64_t& limit =
        limitNamed(call.connection.session().limits(), bytesOf(call.arguments[0]));
    if (call.arguments.size() > 1) {
        refuseCallFromSchema(call.connection.db());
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
