#pragma once

#include "cli/database.hpp"
#include "cli/options.hpp"
#include "sql/host/statement.hpp"

#include <functional>

namespace simfil::cli {

std::string sqlString(std::string_view text);
/// The query and the options' arguments, as the last arguments of a call in SQL.
std::string sqlQuery(const Options& options, std::string_view query);

/// One statement on each of the input files in turn.
class Records {
public:
    struct Selection {
        /// SQL on the columns `doc`, `file` and `line` of `r`.
        std::string columns = "r.doc";
        /// SQL for further tables.
        std::string join = {};
        /// A query that records must match.
        std::optional<std::string> filter = {};
    };
    /// After it, the next file is read.
    using Report = std::function<void(const std::string& error)>;

    Records(const Options& options, Selection selection, Report report)
        : options_(options), selection_(std::move(selection)), report_(std::move(report)) {}

    /// Throws only if it is interrupted.
    bool next();
    [[nodiscard]] const sql::Statement& row() const { return *rows_; }

private:
    void openNextFile();

    const Options& options_;
    Selection selection_;
    Report report_;
    std::size_t nextPath_ = 0;
    /// What is left of a folder or a pattern, the next one last.
    std::vector<std::string> pending_;
    std::string file_;
    std::unique_ptr<Database> database_;
    std::unique_ptr<sql::Statement> rows_;
};

/// A connection whose view `records(doc)` takes its rows from a function, and so can be read once.
class RecordView {
public:
    /// Null at the end.
    using Next = std::function<sqlite3_value*()>;

    explicit RecordView(Next next);
    [[nodiscard]] sqlite3* handle() const { return database_.handle(); }

private:
    Next next_;
    Database database_;
};

} // namespace simfil::cli
