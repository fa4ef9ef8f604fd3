#include "cli/findings.hpp"

#include "cli/records.hpp"

#include <filesystem>

namespace simfil::cli {
namespace {

constexpr std::size_t mostDiagnosedBytes = std::size_t{4} << 20;

/// The findings are an SQL expression for their array.
std::vector<std::string> messagesOf(sqlite3* db, const std::string& findings) {
    std::vector<std::string> messages;
    sql::Statement rows(
        db, fmt::format("SELECT simfil_value(value, 'message'), simfil_value(value, 'column'), "
                        "simfil_value(value, 'fix') FROM simfil_each({}, '*')",
                        findings));
    while (rows.step()) {
        const std::string fix = rows.text(2);
        messages.push_back(fmt::format("{} (column {}){}{}", rows.text(0), rows.integer(1),
                                       fix.empty() ? "" : "\n  try: ", fix));
    }
    return messages;
}

std::vector<std::string> lintOf(sqlite3* db, const std::string& query) {
    return messagesOf(db, fmt::format("simfil_lint({})", sqlString(query)));
}

} // namespace

void checkQuery(const Options& options, Console& console) {
    const Database database;
    for (const auto& [text, isJson] : options.arguments) {
        if (!isJson) continue;
        sql::Statement check(database.handle(), "SELECT simfil_json(?) IS NULL", {text});
        if (check.step() && check.integer(0) != 0)
            fail<Fault::Usage>("--argjson needs JSON, but got '{}'; --arg takes text",
                               excerpt(text));
    }
    if (!options.query) return;
    for (const std::string& message : lintOf(database.handle(), *options.query))
        console.say("warning: " + message);
    // A missing argument is an error even without a document, and need not be said for each file.
    sql::execute(database.handle(),
                 fmt::format("SELECT simfil_match(NULL, {})", sqlQuery(options, *options.query)));
}

bool isPipe(const std::string& file) {
    std::error_code ignored;
    return std::filesystem::is_other(file, ignored);
}

Sample sampleOf(Options options, const StandardInput& input, std::size_t mostBytes) {
    Sample sample{{}, std::erase_if(options.files, isPipe) > 0 || !input.isKeptWhole()};
    input.rewind();
    std::size_t size = 0;
    for (Records records(options, {"simfil_json(r.doc)"}, [](const std::string&) {});
         records.next();) {
        if (size >= mostBytes) {
            sample.isCut = true;
            break;
        }
        std::string record = records.row().text(0);
        size += std::max<std::size_t>(record.size(), 64);
        if (record.empty()) {
            ++sample.unreadable;
        } else {
            sample.records.push_back(std::move(record));
        }
    }
    return sample;
}

void sayDiagnosis(const Options& options, Console& console, const StandardInput& input) {
    const Sample sample = sampleOf(options, input, mostDiagnosedBytes);
    const Database database;
    sql::execute(database.handle(), "CREATE TABLE sample(doc)");
    sql::Statement insert(database.handle(), "INSERT INTO sample VALUES (?)");
    for (const std::string& record : sample.records) {
        insert.bindText(1, record);
        insert.run();
    }
    const std::string query = options.query.value_or("_");
    const std::vector<std::string> said = lintOf(database.handle(), query);
    const std::string place =
        sample.isCut ? fmt::format("in the first {} records, ", sample.records.size()) : "";
    // The last line of a cut sample may be cut too.
    if (sample.unreadable > (sample.isCut ? 1 : 0)) {
        console.say(fmt::format(
            "nothing matched: {} of {} lines are no JSON{}", sample.unreadable,
            sample.unreadable + sample.records.size(),
            options.format.empty() ? "; if the JSON follows a prefix, add --format log" : ""));
    }
    for (const std::string& message :
         messagesOf(database.handle(), fmt::format("(SELECT simfil_diagnose(doc, {}) FROM sample)",
                                                   sqlQuery(options, query)))) {
        if (std::ranges::find(said, message) == said.end())
            console.say(fmt::format("nothing matched: {}{}", place, message));
    }
}

} // namespace simfil::cli
