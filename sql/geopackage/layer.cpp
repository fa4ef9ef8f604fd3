#include "sql/geopackage/layer.hpp"

#include "eval/geometry/system_definition.hpp"
#include "sql/geopackage/rtree.hpp"

#include <unordered_set>

namespace simfil::sql {
namespace {

/// Where a kind of file keeps what there is to know of its layers. In the statements, {0} is the
/// schema and ?1 the layer.
struct Catalogue {
    /// Gives `name` for each layer.
    const char* listing;
    /// Gives the geometry column, the id of its system, and the key of a view if it is listed.
    const char* geometry;
    /// This SQL gives the authority, its code and the definition for that id.
    const char* system;
    /// This is null where the layers have no R-tree of their own.
    const char* rtreePrefix;
};

constexpr Catalogue geoPackage{
    "SELECT table_name AS name FROM {0}.gpkg_contents WHERE lower(data_type) IN ('features', "
    "'attributes', 'aspatial')",
    "SELECT column_name, srs_id, NULL FROM {0}.gpkg_geometry_columns WHERE table_name = ?1 COLLATE "
    "NOCASE",
    "SELECT organization, organization_coordsys_id, definition FROM {0}.gpkg_spatial_ref_sys WHERE "
    "srs_id = ?1",
    "rtree"};

constexpr Catalogue spatiaLite{
    "SELECT DISTINCT f_table_name AS name FROM {0}.geometry_columns",
    "SELECT f_geometry_column, srid, NULL FROM {0}.geometry_columns WHERE f_table_name = ?1 "
    "COLLATE NOCASE ORDER BY rowid",
    "SELECT auth_name, auth_srid, srtext FROM {0}.spatial_ref_sys WHERE srid = ?1", "idx"};

constexpr Catalogue spatiaLiteViews{
    "SELECT DISTINCT view_name AS name FROM {0}.views_geometry_columns",
    "SELECT v.view_geometry, t.srid, v.view_rowid FROM {0}.views_geometry_columns v LEFT JOIN "
    "{0}.geometry_columns t ON t.f_table_name = v.f_table_name COLLATE NOCASE AND "
    "t.f_geometry_column = v.f_geometry_column COLLATE NOCASE WHERE v.view_name = ?1 COLLATE "
    "NOCASE ORDER BY v.rowid",
    spatiaLite.system, nullptr};

constexpr std::array catalogues{&geoPackage, &spatiaLite, &spatiaLiteViews};

/// Gives nothing if the file lacks one of its tables or columns.
std::optional<Statement> askCatalogue(sqlite3* db, const std::string& schema,
                                      const std::string& sql, std::string_view parameter = {}) {
    std::optional<Statement> rows =
        Statement::ifItCompiles(db, fmt::format(fmt::runtime(sql), quoteIdentifier(schema)));
    if (rows && !parameter.empty()) rows->bindText(1, parameter);
    return rows;
}

/// Also moves to the first row, and gives nothing if there is none.
std::optional<Statement> firstRowOf(sqlite3* db, const std::string& schema, const std::string& sql,
                                    std::string_view parameter) {
    std::optional<Statement> rows = askCatalogue(db, schema, sql, parameter);
    return rows && rows->step() ? std::move(rows) : std::nullopt;
}

bool hasName(const std::vector<std::string>& names, std::string_view name) {
    return std::ranges::any_of(
        names, [&](const std::string& other) { return equalsIgnoringCase(name, other); });
}

System systemOfLayer(sqlite3* db, const Catalogue& catalogue, const std::string& schema,
                     std::int64_t id) {
    if (id <= 0) return System::undefined();
    const std::optional<Statement> entry =
        firstRowOf(db, schema, catalogue.system, std::to_string(id));
    if (!entry) return System::ofStoredId(id).orElse(System::undefined());
    return systemOfEntry(entry->text(0), entry->integer(1), entry->text(2));
}

void readColumns(sqlite3* db, Layer& layer, const std::string& geometryColumn,
                 const std::string& listedKey) {
    using enum Layer::Property::Meaning;
    std::unordered_set<std::string> jsonColumns;
    for (auto rows = askCatalogue(db, layer.name.schema,
                                  "SELECT column_name FROM {0}.gpkg_data_columns WHERE table_name "
                                  "= ?1 COLLATE NOCASE AND mime_type = 'application/json'",
                                  layer.name.table);
         rows && rows->step();) {
        jsonColumns.insert(asciiLower(rows->text(0)));
    }
    struct Column {
        std::string name;
        std::string type;
        bool isKey;
    };
    std::vector<Column> columns;
    for (Statement rows(db,
                        fmt::format("PRAGMA {}.table_xinfo({})", quoteIdentifier(layer.name.schema),
                                    quoteIdentifier(layer.name.table)));
         rows.step();) {
        // A view declares no key. SpatiaLite lists it, and a GeoPackage has it first.
        const bool isKey = !listedKey.empty() ? equalsIgnoringCase(rows.text(1), listedKey)
                           : layer.isView     ? rows.integer(0) == 0
                                              : rows.integer(5) != 0;
        if (rows.integer(6) != 1)
            columns.push_back({rows.text(1), asciiLower(rows.text(2)), isKey});
    }
    if (columns.empty())
        fail<Fault::Document>("the file lists the layer '{}', but there is no such table",
                              excerpt(layer.name.table));
    const bool hasOneKey = std::ranges::count(columns, true, &Column::isKey) == 1;
    for (const auto& [name, type, isKey] : columns) {
        if (!geometryColumn.empty() && equalsIgnoringCase(name, geometryColumn)) {
            layer.geometryColumn = name;
            continue;
        }
        if (isKey && hasOneKey &&
            (type.find("int") != std::string::npos ||
             (type.empty() && hasName({"fid", "ogc_fid", "id", listedKey}, name)))) {
            layer.idColumn = name;
            if (hasName({"fid", "id"}, name)) continue;
        }
        layer.properties.push_back({name, type == "boolean" ? Boolean
                                          : type == "json" || jsonColumns.contains(asciiLower(name))
                                              ? Json
                                              : AsStored});
    }
    if (!geometryColumn.empty() && layer.geometryColumn.empty())
        fail<Fault::Document>("the layer '{}' lacks its geometry column '{}'",
                              excerpt(layer.name.table), excerpt(geometryColumn));
}

/// SpatiaLite's R-tree goes by rowid, and stays behind when it is switched off.
bool adoptSpatiaLiteIndex(sqlite3* db, Layer& layer) {
    const std::string table = layer.name.quoted();
    if (layer.isView || !Statement::ifItCompiles(db, fmt::format("SELECT _rowid_ FROM {}", table)))
        return false;
    if (layer.idColumn.empty()) layer.idColumn = "_rowid_";
    const bool idIsRowid =
        layer.idColumn == "_rowid_" ||
        !Statement(db, "SELECT 1 FROM pragma_index_list(?, ?) WHERE origin = 'pk'",
                   {layer.name.table, layer.name.schema})
             .step();
    const auto enabled = firstRowOf(db, layer.name.schema,
                                    "SELECT spatial_index_enabled FROM {0}.geometry_columns WHERE "
                                    "f_table_name = ?1 COLLATE NOCASE ORDER BY rowid",
                                    layer.name.table);
    return idIsRowid && enabled && enabled->integer(0) == 1;
}

Layer describeLayer(sqlite3* db, const Catalogue& catalogue, const TableName& name) {
    Layer layer;
    layer.name = name;
    const auto kind = firstRowOf(db, name.schema,
                                 "SELECT EXISTS (SELECT 1 FROM {0}.sqlite_master WHERE type = "
                                 "'view' AND name = ?1 COLLATE NOCASE), length(CAST('a' AS BLOB))",
                                 name.table);
    layer.isView = kind && kind->integer(0) != 0;
    layer.isUtf8 = kind && kind->integer(1) == 1;
    std::optional<Statement> geometry = firstRowOf(db, name.schema, catalogue.geometry, name.table);
    // A catalogue that was written by hand may lack the system's id.
    if (!geometry && &catalogue == &geoPackage) {
        geometry = firstRowOf(db, name.schema,
                              "SELECT column_name, 0, NULL FROM {0}.gpkg_geometry_columns WHERE "
                              "table_name = ?1 COLLATE NOCASE",
                              name.table);
    }
    readColumns(db, layer, geometry ? geometry->text(0) : "", geometry ? geometry->text(2) : "");
    if (geometry) layer.system = systemOfLayer(db, catalogue, name.schema, geometry->integer(1));
    bool hasRtree = false;
    if (geometry && catalogue.rtreePrefix != nullptr) {
        const TableName rtree{name.schema, fmt::format("{}_{}_{}", catalogue.rtreePrefix,
                                                       name.table, layer.geometryColumn)};
        const std::string search = selectRtreeNode(db, rtree);
        hasRtree =
            (&catalogue != &spatiaLite || adoptSpatiaLiteIndex(db, layer)) && !search.empty();
        if (hasRtree && !layer.idColumn.empty()) layer.rtreeNodes = search;
    }
    layer.isOrderedById = !layer.idColumn.empty() && (!layer.isView || hasRtree);
    return layer;
}

} // namespace

std::optional<Layer> findLayer(sqlite3* db, std::string_view name) {
    const std::vector<TableName> readings = readingsOf(db, name);
    for (const Catalogue* catalogue : catalogues) {
        const std::string sql =
            fmt::format("SELECT name FROM ({}) WHERE name = ?1 COLLATE NOCASE", catalogue->listing);
        for (const TableName& reading : readings) {
            if (const auto listed = firstRowOf(db, reading.schema, sql, reading.table))
                return describeLayer(db, *catalogue, {reading.schema, listed->text(0)});
        }
    }
    return std::nullopt;
}

Layer requireLayer(sqlite3* db, std::string_view name) {
    if (std::optional<Layer> layer = findLayer(db, name)) return std::move(*layer);
    std::string known;
    for (const std::string& schema : schemaNames(db)) {
        for (const Catalogue* catalogue : catalogues) {
            for (auto listed =
                     askCatalogue(db, schema, catalogue->listing + std::string(" ORDER BY 1"));
                 listed && listed->step();) {
                known += fmt::format("{}'{}{}'", known.empty() ? "" : ", ",
                                     schema == "main" ? "" : schema + ".",
                                     excerpt(listed->text(0), 200));
            }
        }
    }
    fail<Fault::Usage>(
        "there is no layer '{}'; {}", excerpt(name, 200),
        known.empty()
            ? "no GeoPackage with layers is open (open or ATTACH a .gpkg or SpatiaLite file)"
            : "the layers are " + known);
}

} // namespace simfil::sql
