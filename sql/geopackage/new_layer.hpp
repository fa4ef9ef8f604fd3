// The tables, catalogue rows and triggers that version 1.2 of the standard asks of a new layer.
#pragma once

#include "eval/geometry/geometry.hpp"
#include "sql/host/statement.hpp"

namespace simfil::sql {

/// All that must be known of a layer before its table can be made.
struct NewLayer {
    /// The column of one property.
    struct Column {
        std::string name;
        std::string_view type;
        bool isJson = false;
    };

    /// Which geometries have a Z or an M, numbered as in `gpkg_geometry_columns`.
    enum class Presence : std::uint8_t { Never, Always, Sometimes };

    /// The key and the geometry stand before the properties.
    static constexpr int fixedColumns = 2;

    TableName name;
    std::string keyColumn;
    std::string geometryColumn;
    std::vector<Column> columns;
    /// Without a type, the layer takes any geometry.
    std::optional<GeometryType> geometryType;
    Presence z = Presence::Never;
    Presence m = Presence::Never;
    Envelope extent;
    System system;

    [[nodiscard]] TableName rtree() const {
        return {name.schema, fmt::format("rtree_{}_{}", name.table, geometryColumn)};
    }
};

/// Where a layer of that name goes: into `main`, unless it is `schema.layer`. Throws if it is
/// taken.
TableName placeForLayer(sqlite3* db, std::string_view name);

/// Makes the empty table and R-tree and lists them. It gives the `srs_id` for the layer's blobs.
std::int32_t createLayer(sqlite3* db, Session& session, const NewLayer& layer);

/// The triggers come after the first rows, which are faster to index without them.
void createRtreeTriggers(sqlite3* db, const NewLayer& layer);

} // namespace simfil::sql
