// CREATE VIRTUAL TABLE lanes USING simfil_table('lanes.*', road = '$.name', speed INTEGER);
// SELECT l.* FROM roads, lanes(roads.doc) l
#include "sql/tables/document_rows.hpp"
#include "sql/tables/table_columns.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {
namespace {

template <typename Work>
void inColumn(const TableColumns::Column& column, const Work& work) {
    try {
        work();
    } catch (const Error& error) {
        throw error.within(fmt::format("in the column '{}'", excerpt(column.name)));
    }
}

/// The cursor of a simfil_table, which computes the columns on each value of the row query.
class UnpackedRows final : public DocumentRows {
public:
    UnpackedRows(Connection& connection, const TableColumns& table)
        : DocumentRows(connection), table_(table), cells_(table.columns.size()) {}

    bool start(SqlArguments arguments) override {
        ++documents_;
        return !arguments.empty() &&
               startQuery(table_.rowQuery, arguments[0], arguments.subspan(1));
    }

    void column(int index, const Result& result) override {
        const TableColumns::Column& column = table_.columns[static_cast<std::size_t>(index)];
        inColumn(column, [&] {
            Query& own = started(cells_[static_cast<std::size_t>(index)], column);
            own.machine().renewBudget();
            Context& context = own.machine().context();
            result.value(context, withAffinity(context, own.valueOn(value()), column.affinity));
        });
    }

    void argument(std::size_t index, const Result& result) override {
        result.hostValue(index == 0 ? document() : parameter(index - 1));
    }

private:
    /// A column's query is compiled, and started on a document, only when it is read.
    struct Cell {
        std::optional<Connection::Lease> lease;
        std::uint64_t document = 0;
    };

    Query& started(Cell& cell, const TableColumns::Column& column) {
        if (!cell.lease) cell.lease.emplace(connection(), column.query, Purpose::ValueOnSubject);
        Query& own = cell.lease->query();
        if (cell.document != documents_) {
            own.bindLike(query(), parameterCount());
            own.machine().start(query().ownInput());
            cell.document = documents_;
        }
        return own;
    }

    const TableColumns& table_;
    std::vector<Cell> cells_;
    std::uint64_t documents_ = 0;
};

/// A table made with `USING simfil_table`.
class UnpackingTable final : public CreatedTable {
public:
    UnpackingTable(Connection& connection, TableColumns table)
        : connection_(connection), table_(std::move(table)) {}

    Shape shape() override {
        Shape shape;
        for (const TableColumns::Column& column : table_.columns) {
            shape.columns.push_back(
                fmt::format("{} {}", quoteIdentifier(column.name), typeNameOf(column.affinity)));
        }
        return shape;
    }

    std::unique_ptr<Rows> open() override {
        return std::make_unique<UnpackedRows>(connection_, table_);
    }

    void create() override {
        const Connection::Lease rows(connection_, table_.rowQuery);
        for (const TableColumns::Column& column : table_.columns) {
            inColumn(column, [&] {
                const Connection::Lease own(connection_, column.query, Purpose::ValueOnSubject);
            });
        }
    }

private:
    Connection& connection_;
    TableColumns table_;
};

} // namespace

std::unique_ptr<CreatedTable> connectUnpackingTable(Connection& connection, const TableName&,
                                                    std::span<const char* const> arguments) {
    return std::make_unique<UnpackingTable>(connection, TableColumns::parse(arguments));
}

} // namespace simfil::sql
