#pragma once

#include "eval/geometry/geometry.hpp"
#include "sql/geopackage/column_tests.hpp"

namespace simfil::sql {

/// Steps through the rows of a layer in the order of their ids. Its columns are numbered as the
/// layer's properties, and the geometry comes after them.
///
/// `next` needs a `scan` first, and `id` and `value` need a `next` that gave true. A scan is of one
/// of two kinds:
/// - Without `ids_`, `rows_` runs once over the whole layer.
/// - With `ids_`, `rows_` runs once for each run of ids that lie close together, and the rows that
///   are not listed are passed over. Then `nextId_ <= runEnd_ <= ids_->size()`.
class LayerCursor {
public:
    using Ids = std::vector<std::int64_t>;

    LayerCursor(sqlite3* db, const Layer& layer);

    /// Chooses the columns that later scans select. Any other column costs a look-up in each row
    /// where it is read.
    void expect(const std::vector<bool>& columns);

    /// Gives each id once, in rising order. The layer must have an R-tree.
    Ids idsMeeting(std::vector<Envelope> boxes);
    void scan(const ColumnTests& tests);
    /// The ids must rise, and the layer must have an id column.
    void scan(Ids ids, const ColumnTests& tests);
    bool next();

    /// A layer without ids gives the row's position in the scan, from 1.
    [[nodiscard]] std::int64_t id() const { return id_; }
    /// The value is valid until the next row.
    HostValue value(std::size_t column);

private:
    [[nodiscard]] std::string selecting(const std::string& columns,
                                        std::string_view condition) const;
    void prepare(std::string_view condition);
    [[nodiscard]] std::int64_t idIn(const Statement& rows) const;
    bool nextListed(const Ids& ids);

    sqlite3* db_;
    const Layer& layer_;
    std::string idColumn_;
    std::vector<std::string> columns_;
    std::string expected_;
    /// Where each column stands in the result of `rows_`, or 0 if that does not select it.
    std::vector<int> places_;

    KeptStatement rows_;
    KeptStatement idSearch_;
    KeptStatement wholeRow_;
    /// This tells whether `wholeRow_` has found the present row. It is empty until a column that
    /// `rows_` lacks is read.
    std::optional<bool> hasWholeRow_;

    /// If only some ids are wanted, these are they. Those from `nextId_` to before `runEnd_` are
    /// still to come in the present run.
    std::optional<Ids> ids_;
    std::size_t nextId_ = 0;
    std::size_t runEnd_ = 0;
    int firstIdParameter_ = 0;
    std::int64_t position_ = 0;
    std::int64_t id_ = 0;
};

} // namespace simfil::sql
