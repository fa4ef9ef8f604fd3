#pragma once

#include "sql/connection/connection.hpp"
#include "sql/geopackage/feature.hpp"
#include "sql/host/scratch_database.hpp"

#include <functional>

namespace simfil::sql {

/// Orders features by distance in flat memory, for a layer whose rows cannot be looked up again.
/// A first scan keeps the nearest few megabytes. If more are read, a second scan hands the rest to
/// SQLite's sorter.
///
/// `cutoff_` is set once a feature has found no room, and all of `nearest_` rank below it.
/// `overflow_` is null until the second scan begins, which is how `offer` tells the scans apart.
class FeatureRanking {
public:
    /// The scan must `offer` the same features in the same order each time.
    FeatureRanking(Connection& connection, std::function<void()> scan)
        : connection_(connection), scan_(std::move(scan)) {}

    void start(bool keepsText);
    void offer(double distance, std::int64_t id, Feature& feature);
    bool next();

    [[nodiscard]] double distance() const { return current_.rank.distance; }
    [[nodiscard]] std::int64_t id() const { return current_.rank.id; }
    [[nodiscard]] const std::string& text() const { return current_.text; }

private:
    /// A feature's place in the order. The position in the scan tells equal ids apart.
    struct Rank {
        double distance = 0;
        std::int64_t id = 0;
        std::int64_t position = 0;

        auto operator<=>(const Rank&) const = default;
    };

    /// A feature that waits for its turn.
    struct Ranked {
        Rank rank;
        std::string text;

        [[nodiscard]] std::size_t footprint() const { return sizeof(Ranked) + text.size(); }
    };

    /// The features from the cutoff on.
    struct Overflow {
        explicit Overflow(Connection& connection);

        ScratchDatabase scratch;
        KeptStatement insertion;
        KeptStatement inOrder;
    };

    void keep(Ranked feature);
    void spill(const Ranked& feature);
    void scanOverflow();

    Connection& connection_;
    std::function<void()> scan_;
    bool keepsText_ = true;
    std::int64_t position_ = 0;
    /// During the first scan this is a heap with the farthest on top; then the nearest is last.
    std::vector<Ranked> nearest_;
    std::size_t footprint_ = 0;
    /// This is the lowest rank that found no room.
    std::optional<Rank> cutoff_;
    std::unique_ptr<Overflow> overflow_;
    Ranked current_;
};

} // namespace simfil::sql
