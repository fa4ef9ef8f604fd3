#include "cli/layer_reader.hpp"

#include "eval/files/record_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace simfil::cli {
namespace {

constexpr std::size_t mostFeaturesInBatch = 4096;

std::vector<std::string> namesListedBy(sqlite3* db, const char* listing) {
    std::vector<std::string> names;
    for (auto rows = sql::Statement::ifItCompiles(db, listing); rows && rows->step();)
        names.push_back(rows->text(0));
    return names;
}

/// QGIS keeps the styles of a file's layers in a table that it lists as one more.
bool isStyleTable(const std::string& name) { return name == "layer_styles"; }

std::string onlyLayer(sqlite3* db) {
    for (const char* listing :
         {"SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')",
          "SELECT DISTINCT f_table_name FROM geometry_columns"}) {
        std::vector<std::string> names = namesListedBy(db, listing);
        if (names.size() > 1) std::erase_if(names, isStyleTable);
        if (names.size() == 1) return names[0];
        if (names.empty()) continue;
        // SpatiaLite's views are offered, but the only table needs no choice because of them.
        std::ranges::copy(
            namesListedBy(db, "SELECT DISTINCT view_name FROM views_geometry_columns"),
            std::back_inserter(names));
        fail<Fault::Usage>("choose one of its layers with --layer: {}", fmt::join(names, ", "));
    }
    fail<Fault::Usage>(
        "this SQLite database has no GeoPackage layer; query its tables in the sqlite3 shell");
}

std::shared_ptr<sql::Connection> connectionTo(const Database& database, const Limits& limits) {
    auto connection = std::make_shared<sql::Connection>(database.handle());
    connection->session().limits() = limits;
    return connection;
}

} // namespace

LayerReader::LayerReader(const Request& request, std::string_view file, const LayerTask& task)
    : task_(task), database_(std::string(file)),
      connection_(connectionTo(database_, request.options.limits)),
      features_(*connection_,
                sql::requireLayer(database_.handle(), request.options.layer.empty()
                                                          ? onlyLayer(database_.handle())
                                                          : request.options.layer)),
      examiner_(connection_->session(), task.task, options_) {
    using enum sql::MatchingFeatures::Use;
    features_.askAsFile(task.choice, task.purpose, task.needsText ? Everything : Nothing, file);
    features_.start();
}

bool LayerReader::next(Batch& batch) {
    if (isFinished_) return false;
    const Session::TimedWork timed(connection_->session());
    batch.format = FileFormat::Layer;
    std::exception_ptr failure;
    try {
        for (std::size_t count = 0;
             count < mostFeaturesInBatch && batch.size < ReadOptions().batchSize; ++count) {
            isFinished_ = !features_.next();
            if (isFinished_) break;
            if (task_.needsText) {
                batch.pieces.push_back(batch.append(features_.feature().text(), features_.id()));
            } else {
                batch.rows.push_back({.line = features_.id()});
            }
        }
    } catch (const std::runtime_error&) {
        failure = std::current_exception();
    }
    if (task_.needsText) examiner_.examine(batch);
    if (failure) std::rethrow_exception(failure);
    return true;
}

} // namespace simfil::cli
