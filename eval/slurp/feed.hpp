// The threads' side of a slurped query: they compute what each record gives to each fold, and write
// that to the batch's output as a series of entries.
#pragma once

#include "eval/compiler/slurp_plan.hpp"
#include "eval/files/record_work.hpp"

#include <atomic>

namespace simfil {

/// The start of an entry, which tells what follows.
struct FeedEntry {
    enum Kind : std::uint8_t {
        /// The entries up to the next of these belong to one record, whose number is that of the
        /// documents before it in the batch. Its line follows.
        Record,
        /// That record's text follows, as a packed string.
        Text,
        /// For the fold with the number, a packed value follows, and a key if the fold has one.
        Item,
        /// This is an Item with numbered nodes, which lie in the record's text.
        PlacedItem,
        /// The fold with the number ends in the next of the batch's errors.
        Failure,
    };

    FeedEntry() = default;
    FeedEntry(Kind what, std::size_t which)
        : bits_(static_cast<std::uint32_t>(which << kindBits) | what) {}

    [[nodiscard]] Kind kind() const { return static_cast<Kind>(bits_ & ((1U << kindBits) - 1)); }
    [[nodiscard]] std::size_t number() const { return bits_ >> kindBits; }

private:
    /// This leaves more numbers than a batch has documents, or a query folds.
    static constexpr unsigned kindBits = 3;

    std::uint32_t bits_ = 0;
};

/// What the threads and the caller of one split query share.
struct FeedOrders {
    QueryText query;
    SlurpPlan plan;
    /// Tells for each fold whether the caller has no more use for its values. It only saves work.
    std::vector<std::atomic<bool>> isClosed;
};

/// The orders must outlast the task.
RecordTask feedingTask(Session& session, const FeedOrders& orders);

/// Serves a query that needs all records: each gives a Record and a Text, and nothing else.
RecordTask copyingTask();

} // namespace simfil
