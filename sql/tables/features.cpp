// SELECT fid, feature FROM simfil_features('roads', 'geo() within bbox(8, 47, 9, 48)')
#include "sql/geopackage/feature_reader.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {
namespace {

class FeatureRows final : public Rows {
public:
    explicit FeatureRows(Connection& connection) : connection_(connection) {}

    bool start(SqlArguments arguments) override {
        isFiltered_ = arguments.size() > 1;
        if (isNull(arguments[0]) || (isFiltered_ && isNull(arguments[1]))) return false;
        if (const std::string_view name = bytesOf(arguments[0]); !reader_ || name != layerName_) {
            reader_.reset();
            layerName_ = name;
            reader_ =
                std::make_unique<FeatureReader>(connection_, requireLayer(connection_.db(), name));
        }
        const bool looksUp = wantedId_ && !reader_->layer().idColumn.empty();
        std::optional<std::vector<Envelope>> boxes;
        ColumnTests tests;
        if (isFiltered_) {
            useQuery(bytesOf(arguments[1]));
            lease_->query().bind(arguments.subspan(2));
            const Condition condition = looksUp ? Condition::always() : lease_->query().plan();
            if (!reader_->layer().rtree.empty()) boxes = searchBoxesOf(condition);
            tests = ColumnTests(reader_->layer(), condition);
        }
        if (looksUp) {
            reader_->scanId(*wantedId_);
        } else if (!boxes) {
            reader_->scanAll(tests);
        } else if (boxes->empty()) {
            return false;
        } else {
            reader_->scanBoxes(std::move(*boxes), tests);
        }
        return true;
    }

    bool next() override {
        while (reader_->next()) {
            if (!isFiltered_ || isMatch()) return true;
        }
        return false;
    }

    void column(int index, const Result& result) override {
        if (index == 0) {
            result.integer(reader_->id());
        } else {
            result.json(reader_->feature());
        }
    }

    void wantKey(std::optional<std::int64_t> key) override { wantedId_ = key; }
    [[nodiscard]] std::int64_t rowid(std::int64_t) const override { return reader_->id(); }

private:
    void useQuery(std::string_view text) {
        if (lease_ && lease_->query().program().source == text) return;
        lease_.reset();

        lease_ = std::make_unique<Connection::Lease>(connection_, text);
    }

    bool isMatch() {
        Query& query = lease_->query();
        const HostValue feature{HostValue::Type::Text, {}, reader_->feature()};
        try {
            return query.start(query.ownInput(), feature, Input::Lifetime::Copied) &&
                   query.hasTrueValue();
        } catch (const Error& error) {
            throw error.within(fmt::format("feature {}", reader_->id()));
        }
    }

    Connection& connection_;
    std::string layerName_;
    std::unique_ptr<FeatureReader> reader_;
    std::unique_ptr<Connection::Lease> lease_;

    std::optional<std::int64_t> wantedId_;
    bool isFiltered_ = false;
};

} // namespace

std::unique_ptr<Rows> openFeatures(Connection& connection) {
    return std::make_unique<FeatureRows>(connection);
}

} // namespace simfil::sql
