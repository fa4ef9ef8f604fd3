#include "cli/records.hpp"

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
        header.resize(15);
        std::ifstream(path, std::ios::binary).read(header.data(), std::ssize(header));
    }
    return header == "SQLite format 3";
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

void Records::open(const std::string& file) {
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
    while (rows_ || nextFile_ < options_.files.size()) {
        try {
            if (!rows_) open(options_.files[nextFile_++]);
            if (rows_->step()) return true;
        } catch (const std::runtime_error& error) {
            const auto* fromSql = dynamic_cast<const sql::HostError*>(&error);
            if (fromSql != nullptr && fromSql->code() == SQLITE_INTERRUPT) throw;
            const std::string& file = options_.files[nextFile_ - 1];
            std::string_view message = error.what();
            if (message.starts_with("simfil: ")) message.remove_prefix(8);
            report_(message.find("'" + file) != std::string_view::npos || file == "-"
                        ? std::string(message)
                        : fmt::format("{}: {}", file, message));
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
