#include "sql/geopackage/new_layer.hpp"

#include "eval/projection/proj.hpp"

namespace simfil::sql {
namespace {

constexpr std::int64_t geoPackageApplicationId = 0x4750'4B47;
constexpr std::int64_t geoPackageVersion = 10'200;
/// Ids from here on cannot be mistaken for an EPSG or Esri code.
constexpr std::int64_t firstPrivateSrsId = 200'000;

constexpr std::array coreTables{
    "gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, "
    "organization TEXT NOT NULL, organization_coordsys_id INTEGER NOT NULL, "
    "definition TEXT NOT NULL, description TEXT)",
    "gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, "
    "identifier TEXT UNIQUE, description TEXT DEFAULT '', "
    "last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')), "
    "min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, "
    "srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id))",
    "gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), "
    "column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, "
    "srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id), "
    "z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name))",
    "gpkg_extensions (table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, "
    "definition TEXT NOT NULL, scope TEXT NOT NULL, "
    "UNIQUE (table_name, column_name, extension_name))"};

/// The extension `gpkg_schema` has these, and marks a column as JSON in the first.
constexpr std::array schemaExtensionTables{
    "gpkg_data_columns (table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, "
    "title TEXT, description TEXT, mime_type TEXT, constraint_name TEXT, "
    "PRIMARY KEY (table_name, column_name), UNIQUE (table_name, name))",
    "gpkg_data_column_constraints (constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, "
    "value TEXT, min NUMERIC, min_is_inclusive BOOLEAN, max NUMERIC, max_is_inclusive BOOLEAN, "
    "description TEXT, UNIQUE (constraint_name, constraint_type, value))"};

/// Adds to the GeoPackage's own tables in one schema. In its statements, {0} is that schema.
class CatalogueWriter {
public:
    CatalogueWriter(sqlite3* db, Session& session, const std::string& schema)
        : db_(db), session_(session), schema_(schema) {}

    /// Adds whatever a GeoPackage must have and this file lacks.
    void makeGeoPackage() {
        stampHeader();
        for (const char* table : coreTables) createIfMissing(table);
        for (const std::int64_t id : {-1, 0}) {
            if (!hasSrsId(id))
                addSystem(id, id == 0 ? "Undefined geographic SRS" : "Undefined Cartesian SRS",
                          "NONE", id, "undefined");
        }
        srsIdOf(System::wgs84());
    }

    /// Gives the file's id for the system, whose row is added if it has none.
    std::int64_t srsIdOf(System system) {
        if (system == System::uncodedWgs84()) system = System::wgs84();
        if (!system.isTransformable()) return -1;
        if (system.hasDefinition()) {
            const std::string definition = system.definition();
            if (const auto known =
                    number("SELECT srs_id FROM {0}.gpkg_spatial_ref_sys WHERE definition = ?",
                           {definition}))
                return *known;
            const std::int64_t id = privateSrsId();
            addSystem(id, unquoted(system.name()), "NONE", id, definition);
            return id;
        }
        if (const auto known = number("SELECT srs_id FROM {0}.gpkg_spatial_ref_sys WHERE "
                                      "upper(organization) = ? AND organization_coordsys_id = ?",
                                      {system.authority(), std::to_string(system.code())}))
            return *known;
        const std::int64_t id = hasSrsId(system.code()) ? privateSrsId() : system.code();
        addSystem(id, system.name(), system.authority(), system.code(),
                  wktOfCode(session_, system));
        return id;
    }

    void list(const NewLayer& layer, std::string_view geometryType, std::int64_t srsId) {
        const std::string& table = layer.name.table;
        Statement contents =
            prepare("INSERT INTO {0}.gpkg_contents (table_name, identifier, data_type, srs_id, "
                    "min_x, min_y, max_x, max_y) VALUES (?1, ?1, 'features', ?, ?, ?, ?, ?)",
                    {table});
        int parameter = 2;
        contents.bind(parameter, srsId);
        if (const Envelope& box = layer.extent; !box.isEmpty()) {
            for (const double edge : {box.minX, box.minY, box.maxX, box.maxY})
                contents.bind(++parameter, edge);
        }
        contents.run();
        prepare("INSERT INTO {0}.gpkg_geometry_columns (table_name, column_name, "
                "geometry_type_name, srs_id, z, m) VALUES (?, ?, ?, ?, ?, ?)",
                {table, layer.geometryColumn, geometryType, std::to_string(srsId),
                 std::to_string(static_cast<int>(layer.z)),
                 std::to_string(static_cast<int>(layer.m))})
            .run();
        prepare("INSERT INTO {0}.gpkg_extensions VALUES (?, ?, 'gpkg_rtree_index', "
                "'http://www.geopackage.org/spec120/#extension_rtree', 'write-only')",
                {table, layer.geometryColumn})
            .run();
        if (std::ranges::any_of(layer.columns, &NewLayer::Column::isJson)) addSchemaExtension();
        for (const NewLayer::Column& column : layer.columns) {
            if (column.isJson)
                prepare("INSERT INTO {0}.gpkg_data_columns (table_name, column_name, mime_type) "
                        "VALUES (?, ?, 'application/json')",
                        {table, column.name})
                    .run();
        }
    }

private:
    using Texts = std::initializer_list<std::string_view>;

    Statement prepare(std::string_view sql, Texts parameters = {}) {
        return {db_, fmt::format(fmt::runtime(sql), quoteIdentifier(schema_)), parameters};
    }

    /// Gives the first column of the first row, if there is a row.
    std::optional<std::int64_t> number(std::string_view sql, Texts parameters = {}) {
        Statement rows = prepare(sql, parameters);
        return rows.step() ? std::optional(rows.integer(0)) : std::nullopt;
    }

    void createIfMissing(const char* table) {
        prepare(std::string("CREATE TABLE IF NOT EXISTS {0}.") + table).run();
    }

    void stampHeader() {
        const std::int64_t application = number("PRAGMA {0}.application_id").value_or(0);
        // Versions 1.0 and 1.1 have ids of their own, which also start with "GP".
        if (application >> 16 == geoPackageApplicationId >> 16) return;
        if (application != 0 || number("PRAGMA {0}.user_version") != 0) {
            if (TableName{schema_, "gpkg_contents"}.exists(db_)) return;
            fail<Fault::Usage>(
                "the database '{}' cannot become a GeoPackage without losing its application_id or "
                "user_version; ATTACH a new file, and name the layer 'schema.layer'",
                excerpt(schema_));
        }
        prepare("PRAGMA {0}.application_id = " + std::to_string(geoPackageApplicationId)).run();
        prepare("PRAGMA {0}.user_version = " + std::to_string(geoPackageVersion)).run();
    }

    bool hasSrsId(std::int64_t id) {
        return number("SELECT 1 FROM {0}.gpkg_spatial_ref_sys WHERE srs_id = ?",
                      {std::to_string(id)})
            .has_value();
    }

    std::int64_t privateSrsId() {
        std::int64_t id = firstPrivateSrsId;
        while (hasSrsId(id)) ++id;
        return id;
    }

    void addSystem(std::int64_t id, std::string_view name, std::string_view authority,
                   std::int64_t code, std::string_view definition) {
        // The extension for WKT 2 adds a column that must not be NULL.
        const bool hasWkt2 = Statement(db_,
                                       "SELECT 1 FROM pragma_table_info('gpkg_spatial_ref_sys', ?) "
                                       "WHERE name = 'definition_12_063'",
                                       {schema_})
                                 .step();
        prepare(
            fmt::format("INSERT INTO {{0}}.gpkg_spatial_ref_sys (srs_id, srs_name, organization, "
                        "organization_coordsys_id, definition{}) VALUES (?, ?, ?, ?, ?{})",
                        hasWkt2 ? ", definition_12_063" : "", hasWkt2 ? ", 'undefined'" : ""),
            {std::to_string(id), name, authority, std::to_string(code), definition})
            .run();
    }

    void addSchemaExtension() {
        for (const char* table : schemaExtensionTables) {
            createIfMissing(table);
            const std::string_view definition = table;
            prepare("INSERT INTO {0}.gpkg_extensions SELECT ?1, NULL, 'gpkg_schema', "
                    "'http://www.geopackage.org/spec120/#extension_schema', 'read-write' WHERE NOT "
                    "EXISTS (SELECT 1 FROM {0}.gpkg_extensions WHERE table_name = ?1 AND "
                    "extension_name = 'gpkg_schema')",
                    {definition.substr(0, definition.find(' '))})
                .run();
        }
    }

    sqlite3* db_;
    Session& session_;
    const std::string& schema_;
};

void requireFreeName(sqlite3* db, const TableName& name) {
    for (const char* sql :
         {"SELECT 1 FROM {}.sqlite_master WHERE name = ? COLLATE NOCASE AND type != 'trigger'",
          "SELECT 1 FROM {}.gpkg_contents WHERE ? COLLATE NOCASE IN (table_name, identifier)"}) {
        auto rows = Statement::ifItCompiles(
            db, fmt::format(fmt::runtime(sql), quoteIdentifier(name.schema)));
        if (!rows) continue;
        rows->bindText(1, name.table);
        if (rows->step())
            fail<Fault::Usage>("the name '{}' is taken; a saved layer needs a new one",
                               excerpt(name.table, 200));
    }
}

} // namespace

TableName placeForLayer(sqlite3* db, std::string_view name) {
    if (name.find('\0') != std::string_view::npos ||
        findInvalidUtf8(name) != std::string_view::npos)
        fail<Fault::Usage>("a layer's name must be valid UTF-8 without a zero character");
    TableName place{"main", std::string(name)};
    for (const std::string& schema : schemaNames(db)) {
        if (equalsIgnoringCase(name.substr(0, schema.size() + 1), schema + "."))
            place = {schema, std::string(name.substr(schema.size() + 1))};
    }
    const std::string lower = asciiLower(place.table);
    if (lower.empty() || lower.starts_with("gpkg_") || lower.starts_with("sqlite_"))
        fail<Fault::Usage>("a layer's name cannot be empty, or start with gpkg_ or sqlite_");
    requireFreeName(db, place);
    return place;
}

std::int32_t createLayer(sqlite3* db, Session& session, const NewLayer& layer) {
    requireFreeName(db, layer.name);
    CatalogueWriter catalogue(db, session, layer.name.schema);
    catalogue.makeGeoPackage();
    const std::int64_t srsId = catalogue.srsIdOf(layer.system);
    if (!std::in_range<std::int32_t>(srsId))
        fail<Fault::Document>("the file's srs_id {} is too large for a geometry blob", srsId);
    const std::string_view type =
        layer.geometryType ? namesOf(*layer.geometryType).wkt : "GEOMETRY";
    std::string columns;
    for (const NewLayer::Column& column : layer.columns)
        columns += fmt::format(", {} {}", quoteIdentifier(column.name), column.type);
    execute(db,
            fmt::format("CREATE TABLE {} ({} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, {} {}{})",
                        layer.name.quoted(), quoteIdentifier(layer.keyColumn),
                        quoteIdentifier(layer.geometryColumn), type, columns));
    execute(db, fmt::format("CREATE VIRTUAL TABLE {} USING rtree(id, minx, maxx, miny, maxy)",
                            layer.rtree().quoted()));
    catalogue.list(layer, type, srsId);
    return static_cast<std::int32_t>(srsId);
}

void createRtreeTriggers(sqlite3* db, const NewLayer& layer) {
    const TableName rtree = layer.rtree();
    const std::string index = quoteIdentifier(rtree.table);
    const std::string key = quoteIdentifier(layer.keyColumn);
    const std::string shape = quoteIdentifier(layer.geometryColumn);
    const auto create = [&](const char* suffix, const std::string& event,
                            const std::string& condition, const std::string& actions) {
        execute(db, fmt::format("CREATE TRIGGER {} AFTER {} ON {} WHEN {} BEGIN {} END",
                                TableName{rtree.schema, rtree.table + suffix}.quoted(), event,
                                quoteIdentifier(layer.name.table), condition, actions));
    };
    const std::string hasShape =
        fmt::format("(NEW.{0} NOT NULL AND NOT ST_IsEmpty(NEW.{0}))", shape);
    const std::string lacksShape = fmt::format("(NEW.{0} IS NULL OR ST_IsEmpty(NEW.{0}))", shape);
    const std::string sameKeyAnd = fmt::format("OLD.{0} = NEW.{0} AND ", key);
    const std::string otherKeyAnd = fmt::format("OLD.{0} != NEW.{0} AND ", key);
    const std::string addNew =
        fmt::format("INSERT OR REPLACE INTO {0} VALUES (NEW.{1}, ST_MinX(NEW.{2}), "
                    "ST_MaxX(NEW.{2}), ST_MinY(NEW.{2}), ST_MaxY(NEW.{2}));",
                    index, key, shape);
    const std::string dropOld = fmt::format("DELETE FROM {} WHERE id = OLD.{};", index, key);
    create("_insert", "INSERT", hasShape, addNew);
    create("_update1", "UPDATE OF " + shape, sameKeyAnd + hasShape, addNew);
    create("_update2", "UPDATE OF " + shape, sameKeyAnd + lacksShape, dropOld);
    create("_update3", "UPDATE", otherKeyAnd + hasShape, dropOld + addNew);
    create("_update4", "UPDATE", otherKeyAnd + lacksShape,
           fmt::format("DELETE FROM {0} WHERE id IN (OLD.{1}, NEW.{1});", index, key));
    create("_delete", "DELETE", fmt::format("OLD.{} NOT NULL", shape), dropOld);
}

} // namespace simfil::sql
