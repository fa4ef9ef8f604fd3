// SELECT path, types, rows, min, max, example FROM simfil_describe('roads', 'doc')
#include "eval/inspect/description.hpp"
#include "sql/geopackage/matching_features.hpp"
#include "sql/host/advice.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {
namespace {

TableName requireTable(sqlite3* db, std::string_view name) {
    for (const TableName& reading : readingsOf(db, name)) {
        if (reading.exists(db)) return reading;
    }
    std::string known;
    for (Statement tables(db, "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND "
                              "name NOT GLOB 'sqlite_*' AND name NOT GLOB 'gpkg_*' AND name NOT "
                              "GLOB 'rtree_*' ORDER BY 1 LIMIT 50");
         tables.step();) {
        known += fmt::format("{}'{}'", known.empty() ? "; there are " : ", ",
                             excerpt(tables.text(0), 200));
    }
    fail<Fault::Usage>("there is no table or layer '{}'{}", excerpt(name, 200), known);
}

/// Tells whether the first value of the column that is not NULL is an array or an object.
bool holdsDocuments(Connection& connection, const TableName& table, const std::string& column) {
    Statement first(connection.db(),
                    fmt::format("SELECT t.{0} FROM {1} t WHERE t.{0} IS NOT NULL LIMIT 1",
                                quoteIdentifier(column), table.quoted()));
    if (!first.step()) return false;
    try {
        ScopedInput document(connection);
        return document.load(hostValueOf(first.value(0))) && document.root().isContainer();
    } catch (const Error& error) {
        if (error.fault() != Fault::Document) throw;
        return false;
    }
}

std::string chooseColumn(Connection& connection, const TableName& table,
                         std::optional<std::string_view> wanted) {
    std::vector<std::string> columns;
    for (Statement list(connection.db(),
                        "SELECT name FROM pragma_table_xinfo(?, ?) WHERE hidden <> 1",
                        {table.table, table.schema});
         list.step();) {
        columns.push_back(list.text(0));
    }
    std::vector<std::string> fitting;
    std::string all;
    for (const std::string& column : columns) {
        if (wanted ? equalsIgnoringCase(column, *wanted)
                   : columns.size() == 1 || holdsDocuments(connection, table, column)) {
            fitting.push_back(column);
        }
        all += fmt::format("{}'{}'", all.empty() ? "" : ", ", excerpt(column, 200));
    }
    if (fitting.size() == 1) return fitting[0];
    if (wanted) {
        fail<Fault::Usage>("table '{}' has no column '{}'; its columns are {}",
                           excerpt(table.table), excerpt(*wanted), all);
    }
    fail<Fault::Usage>(
        "say which column of '{}' holds the JSON, as the second argument; its columns are {}",
        excerpt(table.table), all);
}

/// A row for each path that occurs in the documents.
class DescribeRows final : public ListedRows {
public:
    explicit DescribeRows(Connection& connection) : connection_(connection) {}

private:
    /// What has been seen of the documents so far.
    struct Survey {
        Description description;
        std::int64_t rowCount = 0;
        std::int64_t unreadableCount = 0;
        std::string firstFault;
    };

    std::vector<Row> list(SqlArguments arguments) override {
        if (isNull(arguments[0])) return {};
        const std::string_view name = bytesOf(arguments[0]);
        const bool hasColumn = arguments.size() > 1 && !isNull(arguments[1]);
        Survey survey;
        if (std::optional<Layer> layer =
                hasColumn ? std::nullopt : findLayer(connection_.db(), name)) {
            MatchingFeatures features(connection_, std::move(*layer));
            for (features.start(); features.next();) {
                add(survey, [&] {
                    return HostValue{HostValue::Type::Text, {}, features.feature().text()};
                });
            }
        } else {
            const TableName table = requireTable(connection_.db(), name);
            const std::string column =
                chooseColumn(connection_, table,
                             hasColumn ? std::optional(bytesOf(arguments[1])) : std::nullopt);
            for (Statement rows(
                     connection_.db(),
                     fmt::format("SELECT t.{} FROM {} t", quoteIdentifier(column), table.quoted()));
                 rows.step();) {
                add(survey, [&] { return hostValueOf(rows.value(0)); });
            }
        }
        return rowsOf(survey);
    }

    template <typename Fetch>
    void add(Survey& survey, const Fetch& fetch) {
        ++survey.rowCount;
        try {
            ScopedInput document(connection_);
            if (document.load(fetch())) survey.description.add(document.context(), document.root());
        } catch (const Error& error) {
            if (error.fault() != Fault::Document) throw;
            if (survey.unreadableCount++ == 0) {
                survey.firstFault = fmt::format("the first is number {} in the scan: {}",
                                                survey.rowCount, messageOf(error));
            }
        }
    }

    static Cell cellOf(const Description::Sample& sample) {
        if (sample.text) return *sample.text;
        if (sample.number.is(Kind::Int)) return sample.number.integer();
        return sample.number.isNull() ? Cell() : Cell(sample.number.real());
    }

    static std::vector<Row> rowsOf(const Survey& survey) {
        std::vector<Row> rows;
        for (const Description::Line& line : survey.description.lines()) {
            rows.push_back({line.path, line.types, line.rows, cellOf(line.least),
                            cellOf(line.greatest), cellOf(line.example)});
        }
        if (survey.unreadableCount > 0) {
            rows.push_back({"$", "unreadable", survey.unreadableCount, {}, {}, survey.firstFault});
        }
        return rows;
    }

    Connection& connection_;
};

} // namespace

std::unique_ptr<Rows> openDescribe(Connection& connection) {
    return std::make_unique<DescribeRows>(connection);
}

} // namespace simfil::sql
