// Table-valued functions as plain C++ that may throw. `SELECT * FROM f(a, b)` reads a virtual
// table that needs no CREATE, whose arguments are constraints on hidden columns.
#pragma once

#include "sql/connection/connection.hpp"
#include "sql/host/statement.hpp"

#include <bitset>

namespace simfil::sql {

/// What a statement asks of a table's first column. SQLite still tests the bounds itself.
struct KeyRequest {
    enum class Order : std::uint8_t { Any, Rising, Falling };
    /// One comparison of the key with a value.
    struct Bound {
        /// It is SQL's operator, with the key on its left.
        std::string_view comparison;
        sqlite3_value* value = nullptr;
    };
    static constexpr std::size_t mostBounds = 4;

    Order order = Order::Any;
    std::span<const Bound> bounds = {};
};

/// One cursor. In a join it is started again for each outer row.
///
/// The calls come in one order: the `want` functions and `setColumnsNeeded`, `start`, and then
/// `next` until it gives false. `column` and `rowid` speak of the row that `next` last gave. A new
/// `start` may come at any point, and must forget the scan before it.
class Rows {
public:
    virtual ~Rows() = default;
    /// The arguments are valid during this call only; a created table may be read without any.
    /// Gives false if there are no rows.
    virtual bool start(SqlArguments arguments) = 0;
    /// Moves to the first row, then to each next one.
    virtual bool next() = 0;
    virtual void column(int index, const Result& result) = 0;

    /// Rows that keep their arguments anyway spare the cursor a copy for the hidden columns.
    [[nodiscard]] virtual bool keepsArguments() const { return false; }
    virtual void argument(std::size_t /*index*/, const Result& /*result*/) {}

    /// A table with options is told the value of each, or null, before `start`.
    virtual void wantOptions(SqlArguments /*values*/) {}
    /// A table with a key is told before `start` that rows with any other may be left out.
    virtual void wantKey(std::optional<std::int64_t> /*key*/) {}
    /// A created table with a key gets this in place of `wantKey`. It is valid until `start`
    /// returns.
    virtual void wantKeys(const KeyRequest& /*request*/) {}
    /// A table with a rising column is told before `start` that rows beyond this value may be left
    /// out.
    virtual void wantAtMost(double /*bound*/) {}
    /// Says before `start` which of the first four columns the statement reads.
    virtual void setColumnsNeeded(std::bitset<4> /*columns*/) {}
    [[nodiscard]] virtual std::int64_t rowid(std::int64_t position) const { return position; }
};

/// Rows that are all worked out at the start.
class ListedRows : public Rows {
public:
    bool start(SqlArguments arguments) final;
    bool next() final { return ++current_ < rows_.size(); }
    void column(int index, const Result& result) final;

protected:
    struct Json {
        std::string text;
    };
    using Cell = std::variant<std::monostate, std::int64_t, double, std::string, Json>;
    using Row = std::vector<Cell>;

    static std::int64_t asInteger(std::size_t count) { return static_cast<std::int64_t>(count); }

    virtual std::vector<Row> list(SqlArguments arguments) = 0;

private:
    std::vector<Row> rows_;
    std::size_t current_ = 0;
};

/// A table that CREATE VIRTUAL TABLE made, as one connection sees it.
class CreatedTable {
public:
    /// A first column by which the rows can be looked up. Their rowids must then depend on it
    /// alone.
    struct Key {
        bool isRowid = false;
        std::string collation;
        /// This tells whether they can also be given by ranges of it, and in its order.
        bool isOrdered = false;
    };
    /// What the table declares to SQLite.
    struct Shape {
        /// They are spelled as in CREATE TABLE.
        std::vector<std::string> columns;
        std::optional<Key> key = {};
    };

    virtual ~CreatedTable() = default;

    virtual Shape shape() = 0;
    virtual std::unique_ptr<Rows> open() = 0;
    /// This runs once, for the CREATE statement itself.
    virtual void create() = 0;

    // Only a table that stores something needs these two.
    virtual void destroy() {}
    virtual void rename(const std::string& /*name*/) {}
    /// It serves `INSERT INTO t(simfil_command) VALUES (..)`, which may set the first column too.
    virtual void run(std::string_view /*command*/, sqlite3_value* /*firstColumn*/) {}
    /// It serves `PRAGMA integrity_check`, and throws what it finds.
    virtual void check() {}
};

/// All that is needed to register one table-valued function, or one module of created tables.
struct TableDefinition {
    const char* name;
    /// They are spelled as in CREATE TABLE.
    const char* columns;
    /// Each is a hidden column, with `simfil_` before it.
    std::array<const char*, 3> arguments;
    std::size_t requiredArguments;
    /// This tells whether `$1` to `$9` may follow the arguments.
    bool takesParameters;
    /// SQLITE_VTAB_INNOCUOUS, or SQLITE_VTAB_DIRECTONLY for one that reads files or tables.
    int safety;
    std::unique_ptr<Rows> (*open)(Connection&);
    /// This tells whether rows can be looked up by the first column. It must then be their rowid
    /// too.
    bool hasKey = false;
    /// Hidden columns after two arguments and the parameters, which are given in WHERE.
    std::span<const char* const> options = {};
    /// A module of created tables has this in place of `columns` and `open`.
    std::unique_ptr<CreatedTable> (*connect)(Connection&, const TableName&,
                                             std::span<const char* const> arguments) = nullptr;
    /// This tells whether such a table keeps its data in one whose name ends so.
    int (*isShadow)(const char* suffix) = nullptr;
    /// Rows come in its order, so ORDER BY need not wait for all of them, and a bound on it
    /// ends them early. It must be declared REAL, and the table must have no key.
    std::optional<int> risingColumn = {};

    /// The name of a last hidden column, which is no argument. `Rows::argument` gives its value.
    const char* hiddenResult = nullptr;

    /// Such a table takes commands.
    [[nodiscard]] bool storesData() const { return isShadow != nullptr; }
};

void registerTable(const std::shared_ptr<Connection>& connection,
                   const TableDefinition& definition);

} // namespace simfil::sql
