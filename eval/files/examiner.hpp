#pragma once

#include "eval/files/record_work.hpp"

namespace simfil {

/// Parses the records of batches and hands them to a task's work. Each thread has its own.
/// Where each record has a frame of its own, a bad one is a row as it is, or is left out. Elsewhere
/// nothing after damage can be trusted, so it is an error.
class Examiner {
public:
    /// The task must outlast it.
    Examiner(Session& session, const RecordTask& task);

    void examine(Batch& batch);

private:
    void examineLines();
    void examineLikelyLines();
    void examineLine(std::string_view line, std::int64_t number);
    void examinePieces(bool filters);
    void examineConverted();
    /// Null if it is no document.
    Input* load(std::string_view text, std::optional<JsonFault>& fault);
    /// For a part of a batch that is lines.
    void offerPart(std::string_view text, std::int64_t line, Input* document);
    void offer(Record& record, Input* document);
    bool isTaken(const Record& record, Input& document);

    Session& session_;
    const RecordTask& task_;
    std::unique_ptr<RecordWork> work_;
    Input block_;
    Input single_;
    Batch* batch_ = nullptr;
    bool isInBlock_ = false;
    /// What the filter is asked about, for the record in hand.
    std::string_view unit_;
    RecordOrigin origin_;
    /// Where the filter lets most through, parsing everything in one go is faster.
    std::size_t batchesUnfiltered_ = 0;
};

} // namespace simfil
