#include "sql/geopackage/feature_ranking.hpp"

namespace simfil::sql {
namespace {

constexpr std::size_t mostRankedBytes = 4 << 20;

} // namespace

FeatureRanking::Overflow::Overflow(Connection& connection)
    : scratch(connection.db(), connection.session()) {
    execute(scratch.db(), "CREATE TEMP TABLE ranked(distance, id, text)");
    insertion.prepare(scratch.db(), "INSERT INTO ranked VALUES (?, ?, ?)");
    inOrder.prepare(scratch.db(), "SELECT * FROM ranked ORDER BY distance, id, rowid");
}

void FeatureRanking::start(bool keepsText) {
    keepsText_ = keepsText;
    nearest_.clear();
    footprint_ = 0;
    position_ = 0;
    cutoff_.reset();
    overflow_.reset();
    scan_();
    std::ranges::sort(nearest_, std::greater(), &Ranked::rank);
    // A later scan would see what the statement has written in the meantime.
    if (cutoff_ && isWriting(connection_.db())) scanOverflow();
}

void FeatureRanking::offer(double distance, std::int64_t id, Feature& feature) {
    const Rank rank{distance, id, ++position_};
    const bool isBeyond = cutoff_ && rank >= *cutoff_;
    if (isBeyond != (overflow_ != nullptr)) return;
    Ranked ranked{rank, keepsText_ ? feature.text() : ""};
    if (isBeyond) return spill(ranked);
    keep(std::move(ranked));
}

void FeatureRanking::keep(Ranked feature) {
    footprint_ += feature.footprint();
    nearest_.push_back(std::move(feature));
    std::ranges::push_heap(nearest_, {}, &Ranked::rank);
    while (footprint_ > mostRankedBytes && nearest_.size() > 1) {
        std::ranges::pop_heap(nearest_, {}, &Ranked::rank);
        cutoff_ = nearest_.back().rank;
        footprint_ -= nearest_.back().footprint();
        nearest_.pop_back();
    }
}

void FeatureRanking::spill(const Ranked& feature) {
    Statement& insertion = *overflow_->insertion;
    const StatementUse use(insertion);
    insertion.bind(1, feature.rank.distance);
    insertion.bind(2, feature.rank.id);
    insertion.bindBlob(3, feature.text);
    overflow_->scratch.step(insertion);
}

void FeatureRanking::scanOverflow() {
    overflow_ = std::make_unique<Overflow>(connection_);
    position_ = 0;
    scan_();
}

bool FeatureRanking::next() {
    if (!nearest_.empty()) {
        current_ = std::move(nearest_.back());
        nearest_.pop_back();
        return true;
    }
    if (!cutoff_) return false;
    if (!overflow_) scanOverflow();
    Statement& rows = *overflow_->inOrder;
    if (!overflow_->scratch.step(rows)) return false;
    current_ = {{sqlite3_value_double(rows.value(0)), rows.integer(1)}, rows.text(2)};
    return true;
}

} // namespace simfil::sql
