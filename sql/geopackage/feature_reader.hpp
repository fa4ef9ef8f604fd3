#pragma once

#include "eval/geometry/geometry.hpp"
#include "sql/connection/connection.hpp"
#include "sql/geopackage/column_tests.hpp"

namespace simfil::sql {

/// The rows of a layer as GeoJSON Features, in the order of their ids.
class FeatureReader {
public:
    FeatureReader(Connection& connection, Layer layer);

    [[nodiscard]] const Layer& layer() const { return layer_; }

    void scanAll(const ColumnTests& tests);
    /// The layer must have an id column.
    void scanId(std::int64_t id);
    /// Only rows whose R-tree entry meets one of the boxes. The layer must have an R-tree.
    void scanBoxes(std::vector<Envelope> boxes, const ColumnTests& tests);
    bool next();

    /// Its position in the scan, from 1, for a layer without ids.
    [[nodiscard]] std::int64_t id() const;
    /// Written on first use, and valid until the next row.
    const std::string& feature();

private:
    static std::string column(const std::string& name);
    void prepare(const std::string& condition);
    void appendProperty(const Layer::Property& property, sqlite3_value* stored);
    /// If so, it is loaded into `nested_`.
    bool holdsJson(std::string_view blob);
    void appendGeometry(sqlite3_value* stored);

    sqlite3* db_;
    Layer layer_;
    Workspace workspace_;
    Input nested_;
    std::unique_ptr<Statement> rows_;
    std::string condition_;
    std::int64_t position_ = 0;
    std::string feature_;
};

} // namespace simfil::sql
