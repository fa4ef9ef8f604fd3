// SELECT fid, feature FROM simfil_features('roads', 'geo() within bbox(8, 47, 9, 48)')
#include "sql/geopackage/matching_features.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {
namespace {

/// A row for each feature of a layer that matches.
class FeatureRows final : public Rows {
public:
    explicit FeatureRows(Connection& connection) : layer_(connection) {}

    bool start(SqlArguments arguments) override {
        if (isNull(arguments[0]) || (arguments.size() > 1 && isNull(arguments[1]))) return false;
        MatchingFeatures& features = layer_.open(bytesOf(arguments[0]));
        features.ask(arguments.subspan(1), wantsFeature_ ? MatchingFeatures::Use::Everything
                                                         : MatchingFeatures::Use::Nothing);
        if (wantedId_ && !features.layer().idColumn.empty()) {
            features.startAmong({*wantedId_});
        } else {
            features.start();
        }
        return true;
    }

    bool next() override { return layer_->next(); }

    void column(int index, const Result& result) override {
        if (index == 0) {
            result.integer(layer_->id());
        } else {
            result.json(layer_->feature().text());
        }
    }

    void wantKey(std::optional<std::int64_t> key) override { wantedId_ = key; }
    void setColumnsNeeded(std::bitset<4> columns) override { wantsFeature_ = columns[1]; }
    [[nodiscard]] std::int64_t rowid(std::int64_t) const override { return layer_->id(); }

private:
    NamedLayer layer_;
    std::optional<std::int64_t> wantedId_;
    bool wantsFeature_ = true;
};

} // namespace

std::unique_ptr<Rows> openFeatures(Connection& connection) {
    return std::make_unique<FeatureRows>(connection);
}

} // namespace simfil::sql
