#pragma once

#include "eval/geometry/system.hpp"
#include "sql/host/statement.hpp"

namespace simfil::sql {

/// A feature or attribute table of a GeoPackage or a SpatiaLite file, as its metadata describes it.
struct Layer {
    /// A column that becomes a member of a Feature's `properties`.
    struct Property {
        enum class Meaning : std::uint8_t { AsStored, Boolean, Json };

        std::string name;
        Meaning meaning = Meaning::AsStored;
    };

    TableName name;
    /// Each of these is empty where the layer has none.
    std::string idColumn;
    std::string geometryColumn;
    /// This SQL reads a node of its R-tree.
    std::string rtreeNodes;
    std::vector<Property> properties;
    System system;
    bool isView = false;
    bool isUtf8 = true;
    /// A view keeps its own order, unless it has an R-tree.
    bool isOrderedById = false;

    /// Tells whether a row can be found again by its id, and quickly.
    [[nodiscard]] bool hasKey() const { return !idColumn.empty() && !isView; }
};

std::optional<Layer> findLayer(sqlite3* db, std::string_view name);
/// Throws an error that lists the layers there are.
Layer requireLayer(sqlite3* db, std::string_view name);

} // namespace simfil::sql
