#include "cli/records.hpp"

#include "eval/files/file_list.hpp"
#include "eval/json/encodings.hpp"
#include "sql/host/errors.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

namespace simfil::cli {
namespace {

bool isDatabase(const std::string& path) {
    std::error_code ignored;
    std::string header;
    // Looking into a pipe would take its bytes.
    if (std::filesystem::is_regular_file(path, ignored)) {
        header.resize(16);
        std::ifstream(path, std::ios::binary).read(header.data(), std::ssize(header));
    }
    const auto format = foreignFormatOf(header);
    return format && format->remedy == Remedy::OpenAsDatabase;
}

std::string onlyLayer(sqlite3* db) {
    std::vector<std::string> names;
    for (const char* listing :
         {"SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')",
          "SELECT DISTINCT f_table_name FROM geometry_columns"}) {
        for (auto rows = sql::Statement::ifItCompiles(db, listing); rows && rows->step();)
            names.push_back(rows->text(0));
        if (names.size() == 1) return names[0];
        if (!names.empty())
            fail<Fault::Usage>("choose one of its layers with --layer: {}", fmt::join(names, ", "));
    }
    fail<Fault::Usage>(
        "this SQLite database has no GeoPackage layer; query its tables in the sqlite3 shell");
}

std::string withFileName(std::string message, const std::string& file, const Options& options) {
    constexpr std::string_view prefix = "simfil: ";
    if (message.starts_with(prefix)) message.erase(0, prefix.size());
    if (file == "-" && options.format.empty() &&
        message.find("malformed JSON") != std::string::npos)
        message += "; YAML or TOML on standard input needs --format";
    return file == "-" || message.find("'" + file) != std::string::npos
               ? message
               : fmt::format("{}: {}", file, message);
}

} // namespace

std::string sqlString(std::string_view text) {
    std::string quoted = "'";
    for (const char c : text) quoted.append(c == '\'' ? 2 : 1, c);
    return quoted + "'";
}

std::string sqlQuery(const Options& options, std::string_view query) {
    std::string arguments = sqlString(query);
    for (const auto& [text, isJson] : options.arguments)
        arguments +=
            isJson ? fmt::format(", simfil_json({})", sqlString(text)) : ", " + sqlString(text);
    return arguments;
}

// One by one, so that an error in one file of a folder does not end the others.
void Records::openNextFile() {
    if (pending_.empty()) {
        file_ = options_.files[nextPath_++];
        pending_ = listFiles(Session(), file_);
        std::ranges::reverse(pending_);
    }
    const std::string& file = file_ = std::move(pending_.back());
    pending_.pop_back();
    const std::string filter =
        selection_.filter ? ", " + sqlQuery(options_, *selection_.filter) : "";
    std::string source;
    if (isDatabase(file)) {
        database_.reset();
        database_ = std::make_unique<Database>(file);
        source = fmt::format(
            "SELECT feature AS doc, {} AS file, fid AS line FROM simfil_features({}{})",
            sqlString(file),
            sqlString(options_.layer.empty() ? onlyLayer(database_->handle()) : options_.layer),
            filter);
    } else {
        if (!database_) database_ = std::make_unique<Database>();
        source = fmt::format(
            "SELECT * FROM simfil_read({}{}){}", sqlString(file), filter,
            options_.format.empty() ? "" : " WHERE simfil_format = " + sqlString(options_.format));
    }
    rows_ = std::make_unique<sql::Statement>(
        database_->handle(),
        fmt::format("SELECT {} FROM ({}) r {}", selection_.columns, source, selection_.join));
}

bool Records::next() {
    while (rows_ || !pending_.empty() || nextPath_ < options_.files.size()) {
        try {
            if (!rows_) openNextFile();
            if (rows_->step()) return true;
        } catch (const std::runtime_error& error) {
            const auto* fromSql = dynamic_cast<const sql::HostError*>(&error);
            if (fromSql != nullptr && fromSql->code() == SQLITE_INTERRUPT) throw;
            report_(withFileName(error.what(), file_, options_));
        }
        rows_.reset();
    }
    return false;
}

RecordView::RecordView(Next next) : next_(std::move(next)) {
    const auto nextRecord = [](sqlite3_context* context, int, sqlite3_value**) {
        try {
            if (sqlite3_value* record = (*static_cast<Next*>(sqlite3_user_data(context)))())
                sqlite3_result_value(context, record);
        } catch (...) {
            sql::reportCurrentException(context);
        }
    };
    sqlite3_create_function(handle(), "next_record", 0, SQLITE_UTF8, &next_, nextRecord, nullptr,
                            nullptr);
    sql::execute(
        handle(),
        "CREATE TEMP VIEW records AS WITH RECURSIVE r(doc) AS (SELECT next_record() UNION ALL "
        "SELECT next_record() FROM r WHERE doc NOT NULL) SELECT doc FROM r WHERE doc NOT NULL");
}

} // namespace simfil::cli
