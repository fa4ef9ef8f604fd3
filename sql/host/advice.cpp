#include "sql/host/advice.hpp"

#include "sql/host/statement.hpp"

namespace simfil::sql {

std::string adviceFor(const Error& error) {
    switch (error.remedy()) {
    case Remedy::None: break;
    case Remedy::SkipRow:
        return "simfil_json(doc) gives NULL for such rows, so that a scan passes over them";
    case Remedy::ReadAsFile:
        return "simfil_read(path) gives a row for each document in a file, and simfil_json(doc) "
               "NULL for rows like this";
    case Remedy::OpenAsDatabase:
        return "open or ATTACH it, and read a layer with simfil_features(layer)";
    case Remedy::ImportAsTable: return "the sqlite3 shell reads it with .import --csv";
    case Remedy::GivePath: return "simfil_read takes the path of a file, not its content";
    case Remedy::PassAsBytes: return "pass binary data as a BLOB";
    case Remedy::RaiseSteps: return "simfil_limit('steps', count) changes it";
    case Remedy::RaiseMemory: return "simfil_limit('memory', bytes) changes it";
    case Remedy::RaiseMilliseconds: return "simfil_limit('milliseconds', count) changes it";
    case Remedy::RaiseStatementMilliseconds:
        return "simfil_limit('statement_milliseconds', count) changes it";
    case Remedy::RaiseRegexSteps: return "simplify it, or use simfil_limit('regex_steps', count)";
    case Remedy::SplitIntoRecords:
        return fmt::format("WHERE simfil_records = {} reads its largest array element by element",
                           quoteString(error.subject()));
    }
    return "";
}

std::string messageOf(const Error& error) { return error.message(adviceFor(error)); }

} // namespace simfil::sql
