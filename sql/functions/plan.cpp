// SELECT simfil_plan('places_index', 'tags.* == $1', 'oak')

#include "sql/functions/functions.hpp"
#include "sql/geopackage/matching_features.hpp"
#include "sql/index/proposal.hpp"

namespace simfil::sql {

namespace {

std::string layerPlanInWords(const Layer& layer, const LayerPlan& plan) {
    const auto& [boxes, tests] = plan;
    if (!tests.sql().empty()) {
        return fmt::format(
            "{}let SQLite test {}",
            boxes && !layer.rtreeNodes.empty()
                ? fmt::format("search the R-tree: {}; then ", inWords(Condition::ofBoxes(*boxes)))
                : "",
            tests.sql());
    }
    if (!boxes) return "scan the layer, because the query does not confine the geometry to a box";
    if (layer.rtreeNodes.empty()) return "scan the layer, because it has no R-tree";
    return "search the R-tree: " + inWords(Condition::ofBoxes(*boxes));
}

} // namespace

void planFunction(const Call& call) {
    if (isNull(call.arguments[0]) || isNull(call.arguments[1])) return;
    Connection::Lease lease(call.connection, bytesOf(call.arguments[1]));
    lease.query().bind(call.arguments.subspan(2));

    const std::string_view source = bytesOf(call.arguments[0]);
    for (const TableName& name : readingsOf(call.connection.db(), source)) {
        if (OpenIndex* open = OpenIndex::named(call.connection, name)) {
            return call.result().text(
                open->explainingDamage([&] { return planInWords(*open, lease.query()); }));
        }
    }
    const std::optional<Layer> layer = findLayer(call.connection.db(), source);
    if (!layer)
        fail<Fault::Usage>(
            "there is no index or GeoPackage layer '{}'; for a table, name its simfil_index",
            excerpt(source, 200));
    call.result().text(layerPlanInWords(*layer, {*layer, lease.query()}));
}

} // namespace simfil::sql
