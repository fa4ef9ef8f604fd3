// The threads' side of a slurped query: they compute what each record gives to each fold, and write
// that to the batch's output as a series of entries.
#pragma once

#include "eval/compiler/slurp_plan.hpp"
#include "eval/files/record_work.hpp"

#include <atomic>

namespace simfil {

/// The first byte of an entry.
enum class FeedEntry : std::uint8_t {
    /// The entries up to the next of these belong to one record. A FedRecord follows.
    Record,
    /// That record's text follows, as a packed string.
    Text,
    /// A fold's number follows, then a packed value, and a packed key if the fold has one.
    Item,
    /// The same with numbered nodes, which lie in the record's text.
    PlacedItem,
    /// A fold's number follows, then the position of an error among the batch's.
    Failure,
};

struct FedRecord {
    std::int64_t line = 0;
    /// How many documents of the batch came before it.
    std::size_t ordinal = 0;
};

using FoldNumber = std::uint32_t;

/// What the threads and the caller of one split query share.
struct FeedOrders {
    QueryText query;
    SlurpPlan plan;
    /// For each fold, whether the caller has no more use for its values. It only saves work.
    std::vector<std::atomic<bool>> isClosed;
};

/// The orders must outlast the task.
RecordTask feedingTask(Session& session, const FeedOrders& orders);

/// For a query that needs all records: each gives a Record and a Text, and nothing else.
RecordTask copyingTask();

} // namespace simfil
