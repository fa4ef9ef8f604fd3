// SELECT fid, distance FROM simfil_nearest('cities', 'POINT (8.5 47.4)', 'properties.population >
// 1e5') LIMIT 5
#include "eval/geometry/geodesic.hpp"
#include "eval/geometry/relations.hpp"
#include "eval/projection/metres.hpp"
#include "eval/projection/search_boxes.hpp"
#include "eval/projection/transform.hpp"
#include "sql/connection/shape_argument.hpp"
#include "sql/geopackage/feature_ranking.hpp"
#include "sql/geopackage/matching_features.hpp"
#include "sql/tables/tables.hpp"

#include <queue>

namespace simfil::sql {
namespace {

/// Searches ever wider boxes around the origin. All within their reach is then known, so it can be
/// handed out in order. A layer without a key is scanned and ranked instead.
class NearestRows final : public Rows {
public:
    explicit NearestRows(Connection& connection)
        : connection_(connection), layer_(connection), origins_(connection.session()),
          scratch_(connection.session()), ranking_(connection, [this] { scanWithinBound(); }) {
        origins_.context.isLasting = true;
    }

    bool start(SqlArguments arguments) override {
        if (std::ranges::any_of(arguments.first(std::min<std::size_t>(arguments.size(), 3)),
                                isNull))
            return false;
        MatchingFeatures& features = layer_.open(bytesOf(arguments[0]));
        features.ask(arguments.subspan(2), MatchingFeatures::Use::Geometry);
        if (features.layer().geometryColumn.empty())
            fail<Fault::Usage>("the layer '{}' has no geometry, so nothing in it is near",
                               excerpt(features.layer().name.table));
        if (!readOrigin(arguments[1]) || bound_ < 0) return false;
        found_ = {};
        seen_.clear();
        reached_ = -1;
        const Envelope& box = origin_->envelope;
        nextReach_ = isInMetres() ? firstReachInMetres
                                  : 1e-5 * std::max({std::abs(box.maxX), std::abs(box.maxY), 1.0});
        widestReach_ = isInMetres() ? halfAroundEarth : nextReach_ * 1e9;
        if (!hasKey()) ranking_.start(wantsFeature_);
        return true;
    }

    bool next() override {
        if (!hasKey()) {
            const bool hasRow = ranking_.next();
            current_ = {ranking_.distance(), ranking_.id()};
            return hasRow;
        }
        while (reached_ < bound_ && (found_.empty() || found_.top().distance > reached_)) widen();
        if (found_.empty()) return false;
        current_ = found_.top();
        found_.pop();
        return true;
    }

    void column(int index, const Result& result) override {
        enum Column : std::uint8_t { IdColumn, FeatureColumn };
        if (index == IdColumn) return result.integer(current_.id);
        if (index != FeatureColumn) return result.real(current_.distance);
        if (!hasKey()) return result.json(ranking_.text());
        layer_->startAmong({current_.id});
        if (layer_->next()) result.json(layer_->feature().text());
    }

    void wantAtMost(double bound) override { bound_ = bound; }
    void setColumnsNeeded(std::bitset<4> columns) override { wantsFeature_ = columns[1]; }

private:
    static constexpr double firstReachInMetres = 250;

    /// A measured row, which is looked up again for its text.
    struct Found {
        double distance = 0;
        std::int64_t id = 0;

        bool operator>(const Found& other) const {
            return std::pair(distance, id) > std::pair(other.distance, other.id);
        }
    };

    [[nodiscard]] bool hasKey() const { return layer_->layer().hasKey(); }
    [[nodiscard]] System system() const { return layer_->layer().system; }
    [[nodiscard]] bool isInMetres() const { return system().hasCode() || system().isInDegrees(); }

    bool readOrigin(sqlite3_value* argument) {
        ScopedInput document(connection_);
        const Value value = featureArgument(document, argument);
        Context& context = origins_.restart(bytesOf(argument).size());
        context.document = document.context().document;
        // A blob's geometry lies in the shared input, so it is read again to last.
        origin_ = readShape(context,
                            value.is(Kind::Geometry) ? Value::ofBytes(bytesOf(argument)) : value);
        if (origin_ != nullptr && isInMetres() && !origin_->system.isProjected())
            requireDegrees(context, *origin_);
        return origin_ != nullptr;
    }

    /// Gives nothing where the whole layer must be read.
    std::optional<std::vector<Envelope>> boxesWithin(double distance) {
        if (layer_->layer().rtreeNodes.empty() || distance >= widestReach_) return std::nullopt;
        const Reach reach{isInMetres() ? Reach::Kind::InMetres : Reach::Kind::InUnits, distance};
        return boxesNear(scratch_.restart(origin_->pointCount), *origin_, reach, system());
    }

    void scanWithinBound() {
        if (const auto boxes = boxesWithin(bound_)) {
            layer_->startAmong(layer_->idsMeeting(*boxes));
        } else {
            layer_->start();
        }
        measureMatches();
    }

    void widen() {
        nextReach_ = std::min(nextReach_, bound_);
        const auto boxes = boxesWithin(nextReach_);
        if (!boxes) {
            layer_->start();
            measureMatches();
            reached_ = std::numeric_limits<double>::infinity();
            return;
        }
        LayerCursor::Ids fresh;
        std::ranges::set_difference(layer_->idsMeeting(*boxes), seen_, std::back_inserter(fresh));
        layer_->startAmong(fresh);
        measureMatches();
        seen_.insert(seen_.end(), fresh.begin(), fresh.end());
        std::ranges::inplace_merge(seen_, seen_.end() - std::ssize(fresh));
        reached_ = nextReach_;
        nextReach_ *= fresh.empty() && (seen_.empty() || found_.empty()) ? 3 : 1.6;
    }

    void measureMatches() {
        while (layer_->next()) {
            if (std::ranges::binary_search(seen_, layer_->id())) continue;
            Feature& feature = layer_->feature();
            double distance = 0;
            try {
                distance = distanceTo(feature.geometry());
            } catch (const Error& error) {
                throw feature.blamed(error);
            }
            if (std::isnan(distance) || distance > bound_) continue;
            if (hasKey()) {
                found_.push({distance, layer_->id()});
            } else {
                ranking_.offer(distance, layer_->id(), feature);
            }
        }
    }

    double distanceTo(const Geometry& geometry) {
        if (geometry.isEmpty()) return std::numeric_limits<double>::quiet_NaN();
        Context& context =
            scratch_.restart((geometry.pointCount + origin_->pointCount) * sizeof(Position));
        if (isInMetres()) return distanceInMetres(context, geometry, *origin_);
        const Operands aligned = inOneSystem(context, {geometry, *origin_}, FixedOperand::Second);
        return planarDistance(context, aligned.first, aligned.second);
    }

    Connection& connection_;
    NamedLayer layer_;
    Workspace origins_;
    Workspace scratch_;
    FeatureRanking ranking_;
    const Geometry* origin_ = nullptr;
    /// The statement wants no row that is farther.
    double bound_ = std::numeric_limits<double>::infinity();
    bool wantsFeature_ = true;

    std::priority_queue<Found, std::vector<Found>, std::greater<>> found_;
    /// These ids have been measured, and they rise.
    LayerCursor::Ids seen_;
    double reached_ = 0;
    double nextReach_ = 0;
    double widestReach_ = 0;
    Found current_;
};

} // namespace

std::unique_ptr<Rows> openNearest(Connection& connection) {
    return std::make_unique<NearestRows>(connection);
}

} // namespace simfil::sql
