#pragma once

#include "eval/geometry/geometry.hpp"
#include "sql/geopackage/column_tests.hpp"

namespace simfil::sql {

/// Steps through the rows of a layer in the order of their ids. Its columns are numbered as the
/// layer's properties, and the geometry comes after them.
class LayerCursor {
public:
    using Ids = std::vector<std::int64_t>;

    LayerCursor(sqlite3* db, const Layer& layer);

    /// For the scans that follow. Any other column costs a look-up in each row where it is read.
    void expect(const std::vector<bool>& columns);

    /// Rising, each once. The layer must have an R-tree.
    Ids idsMeeting(std::vector<Envelope> boxes);
    void scan(const ColumnTests& tests);
    /// They must rise, and the layer must have an id column.
    void scan(Ids ids, const ColumnTests& tests);
    bool next();

    /// Its position in the scan, from 1, for a layer without ids.
    [[nodiscard]] std::int64_t id() const { return id_; }
    /// Valid until the next row.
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
    /// Tells where each column is in `rows_`, or 0 if it is not there.
    std::vector<int> places_;

    KeptStatement rows_;
    KeptStatement idSearch_;
    KeptStatement wholeRow_;
    /// Nothing until it is looked up.
    std::optional<bool> hasWholeRow_;

    /// Where only some ids are wanted: those, the next of them, and the end of the run being read.
    std::optional<Ids> ids_;
    std::size_t nextId_ = 0;
    std::size_t runEnd_ = 0;
    int firstIdParameter_ = 0;
    std::int64_t position_ = 0;
    std::int64_t id_ = 0;
};

} // namespace simfil::sql
