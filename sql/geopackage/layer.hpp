#pragma once

#include "sql/host/statement.hpp"

namespace simfil::sql {

/// A feature or attribute table of a GeoPackage, as its metadata describes it.
struct Layer {
    struct Property {
        enum class Meaning : std::uint8_t { AsStored, Boolean, Json };

        std::string name;
        Meaning meaning = Meaning::AsStored;
    };

    TableName name;
    /// Each of these is empty where the layer has none.
    std::string idColumn;
    std::string geometryColumn;
    std::string rtree;
    std::vector<Property> properties;
    bool isView = false;
    bool isUtf8 = true;
};

std::optional<Layer> findLayer(sqlite3* db, std::string_view name);
/// Throws an error that lists the layers there are.
Layer requireLayer(sqlite3* db, std::string_view name);

} // namespace simfil::sql
