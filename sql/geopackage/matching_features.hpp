#pragma once

#include "sql/connection/connection.hpp"
#include "sql/geopackage/feature.hpp"

namespace simfil::sql {

/// What SQLite can do of a query on a layer.
struct LayerPlan {
    LayerPlan() = default;
    LayerPlan(const Layer& layer, Query& query);

    /// There are none if the query does not confine the geometry.
    std::optional<std::vector<Envelope>> boxes;
    ColumnTests tests;
};

/// The features of a layer that match a query, in the order of their ids.
///
/// A pass needs a `start` after `ask`. `lease_` is null if every feature matches. `plan_` is made
/// on first use and dropped by each `ask`, since it depends on the parameters.
class MatchingFeatures {
public:
    /// What will be read of each match, beyond its id.
    enum class Use : std::uint8_t { Nothing, Geometry, Everything };

    MatchingFeatures(Connection& connection, Layer layer);

    [[nodiscard]] const Layer& layer() const { return layer_; }

    /// Sets the query's text and its parameters; with none, every feature matches.
    void ask(SqlArguments query, Use use);

    /// Does the same for the command, to which the layer is a file: its queries may ask for
    /// `@file`, whose name must outlast this object, and get a feature's id for `@line`.
    void askAsFile(const std::optional<QueryText>& query, Purpose purpose, Use use,
                   std::string_view file);

    /// Each of these begins a pass.
    void start();
    void startAmong(LayerCursor::Ids ids);
    bool next();

    /// Gives the ids of the features that may meet one of the boxes. The layer must have an R-tree.
    LayerCursor::Ids idsMeeting(std::vector<Envelope> boxes) {
        return cursor_.idsMeeting(std::move(boxes));
    }
    [[nodiscard]] std::int64_t id() const { return cursor_.id(); }
    [[nodiscard]] Feature& feature() { return feature_; }

private:
    void expectColumns(Use use);
    const LayerPlan& plan();

    Connection& connection_;
    Layer layer_;
    LayerCursor cursor_;
    Feature feature_;
    std::unique_ptr<Connection::Lease> lease_;
    std::optional<LayerPlan> plan_;
    std::optional<Use> use_;
    std::optional<RecordOrigin> origin_;
};

/// The layer that an argument names. It is described again only when the name changes.
class NamedLayer {
public:
    explicit NamedLayer(Connection& connection) : connection_(connection) {}

    MatchingFeatures& open(std::string_view name);
    MatchingFeatures* operator->() const { return features_.get(); }

private:
    Connection& connection_;
    std::string name_;
    std::unique_ptr<MatchingFeatures> features_;
};

} // namespace simfil::sql
