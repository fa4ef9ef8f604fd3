#pragma once

#include "eval/files/log_entries.hpp"
#include "eval/files/read_options.hpp"
#include "eval/files/record_work.hpp"
#include "eval/files/text_window.hpp"

namespace simfil {

/// Parses the records of batches and hands them to a task's work. Each thread has its own.
/// Whether it uses the byte search on a batch changes nothing that it gives: a record that the
/// search rules out raises no error, and is counted as bad only if its ends show that.
///
/// `batch_` and `unit_` are valid only during `examine`. `block_` reads the strict JSON of a batch
/// in place while `isInBlock_` is set; `single_` reads a copy of any other record.
class Examiner {
public:
    /// The task and the options must outlast it.
    Examiner(Session& session, const RecordTask& task, const ReadOptions& options);

    void examine(Batch& batch);

private:
    void examineText(bool filters);
    /// Makes the children that the options name the batch's pieces, in place of its documents.
    void split();
    void examineLines(bool filters);
    void examineLikelyLines();
    /// These three see to the unit in hand, which is the line of that number. In a log, the first
    /// widens it to its entry, and gives the number of line breaks in that.
    std::int64_t examineLine(LogScanner& log, std::size_t start, std::int64_t number);
    void examineJsonLine(std::int64_t number);
    void examineLogEntry(std::string_view object, std::int64_t number);
    bool offerGlued(std::string_view line, std::int64_t number);
    void examinePieces(bool filters);
    void examinePiece(Record& piece);
    void examineConverted();
    /// Gives null if it is no document.
    Input* load(std::string_view text, std::optional<JsonFault>& fault);
    /// Makes the record for a part of a batch that is lines.
    [[nodiscard]] Record recordOf(std::string_view text, std::int64_t line) const;
    void offerPart(std::string_view text, std::int64_t line, Input& document);
    void offer(Record& record, Input& document);
    bool isTaken(const Record& record, Input& document);
    /// Deals with a bad record that has a frame of its own, such as a line. Without a fault, it has
    /// no JSON.
    void passBadLine(const Record& record, const std::optional<JsonFault>& fault);
    /// Deals with any other bad record.
    void passBadRecord(const Record& record, const Error& error);
    void addBadRow(Record record);
    [[nodiscard]] bool isRuledOut() const;

    Session& session_;
    const RecordTask& task_;
    const ReadOptions& options_;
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
    /// While a batch is split: the document in hand, and the children and bad rows so far.
    std::optional<TextWindow> document_;
    Batch children_;
    bool isSplitting_ = false;
};

} // namespace simfil
