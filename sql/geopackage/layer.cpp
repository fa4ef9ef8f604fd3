#include "sql/geopackage/layer.hpp"

namespace simfil::sql {
namespace {

std::string layerListing(std::string_view schema) {
    return fmt::format("SELECT table_name FROM {}.gpkg_contents WHERE lower(data_type) IN "
                       "('features', 'attributes', 'aspatial')",
                       quoteIdentifier(schema));
}

/// The first column of each row that a metadata table, if the file has it, holds for the layer.
std::vector<std::string> metadataOf(sqlite3* db, const TableName& layer, const char* table,
                                    std::string_view condition = "1") {
    std::vector<std::string> found;
    const TableName metadata{layer.schema, table};
    if (!metadata.exists(db)) return found;
    Statement rows(
        db,
        fmt::format("SELECT column_name FROM {} WHERE table_name = ? COLLATE NOCASE AND {}",
                    metadata.quoted(), condition),
        {layer.table});
    while (rows.step()) found.push_back(rows.text(0));
    return found;
}

bool hasName(const std::vector<std::string>& names, std::string_view name) {
    return std::ranges::any_of(
        names, [&](const std::string& other) { return equalsIgnoringCase(name, other); });
}

void readColumns(sqlite3* db, Layer& layer) {
    using enum Layer::Property::Meaning;
    const auto geometryColumns = metadataOf(db, layer.name, "gpkg_geometry_columns");
    const auto jsonColumns =
        metadataOf(db, layer.name, "gpkg_data_columns", "mime_type = 'application/json'");
    Statement columns(db,
                      "SELECT name, upper(type), pk = 1 AND max(pk) OVER () = 1, cid FROM "
                      "pragma_table_xinfo(?, ?) WHERE hidden <> 1 ORDER BY cid",
                      {layer.name.table, layer.name.schema});
    while (columns.step()) {
        const std::string name = columns.text(0);
        const std::string type = columns.text(1);
        // A view declares no key; the standard makes its first column one.
        const bool isKey = layer.isView ? columns.integer(3) == 0 : columns.integer(2) != 0;
        if (hasName(geometryColumns, name)) {
            layer.geometryColumn = name;
        } else if (isKey && (type.find("INT") != std::string::npos ||
                             (type.empty() && hasName({"fid", "ogc_fid", "id"}, name)))) {
            layer.idColumn = name;
        } else {
            layer.properties.push_back({name, type == "BOOLEAN" ? Boolean
                                              : type == "JSON" || hasName(jsonColumns, name)
                                                  ? Json
                                                  : AsStored});
        }
    }
    if (!geometryColumns.empty() && layer.geometryColumn.empty()) {
        fail<Fault::Document>("the layer '{}' lacks its geometry column '{}'",
                              excerpt(layer.name.table), excerpt(geometryColumns[0]));
    }
}

Layer describeLayer(sqlite3* db, const TableName& name) {
    if (!name.exists(db)) {
        fail<Fault::Document>("gpkg_contents lists the layer '{}', but there is no such table",
                              excerpt(name.table));
    }
    Layer layer;
    layer.name = name;
    layer.isView =
        Statement(
            db,
            fmt::format(
                "SELECT 1 FROM {}.sqlite_master WHERE type = 'view' AND name = ? COLLATE NOCASE",
                quoteIdentifier(name.schema)),
            {name.table})
            .step();
    layer.isUtf8 = Statement(db, "SELECT 1 WHERE length(CAST('a' AS BLOB)) = 1").step();
    readColumns(db, layer);
    const TableName rtree{name.schema,
                          fmt::format("rtree_{}_{}", name.table, layer.geometryColumn)};
    // It does not compile either where the host was built without the R-tree module.
    const std::string probe =
        fmt::format("SELECT id, minx, maxx, miny, maxy FROM {}", rtree.quoted());
    if (!layer.idColumn.empty() && !layer.geometryColumn.empty() &&
        Statement::compiles(db, probe.c_str())) {
        layer.rtree = rtree.quoted();
    }
    return layer;
}

} // namespace

std::optional<Layer> findLayer(sqlite3* db, std::string_view name) {
    for (const TableName& reading : readingsOf(db, name)) {
        if (!TableName{reading.schema, "gpkg_contents"}.exists(db)) continue;
        Statement listed(db, layerListing(reading.schema) + " AND table_name = ? COLLATE NOCASE",
                         {reading.table});
        if (listed.step()) return describeLayer(db, {reading.schema, listed.text(0)});
    }
    return std::nullopt;
}

Layer requireLayer(sqlite3* db, std::string_view name) {
    if (std::optional<Layer> layer = findLayer(db, name)) return std::move(*layer);
    std::string known;
    for (const std::string& schema : schemaNames(db)) {
        if (!TableName{schema, "gpkg_contents"}.exists(db)) continue;
        for (Statement listed(db, layerListing(schema) + " ORDER BY 1"); listed.step();) {
            known +=
                fmt::format("{}'{}{}'", known.empty() ? "" : ", ",
                            schema == "main" ? "" : schema + ".", excerpt(listed.text(0), 200));
        }
    }
    fail<Fault::Usage>("there is no layer '{}'; {}", excerpt(name, 200),
                       known.empty()
                           ? "no GeoPackage with layers is open (open or ATTACH a .gpkg file)"
                           : "the layers are " + known);
}

} // namespace simfil::sql
