#pragma once

#include "eval/files/branch_cutter.hpp"
#include "eval/files/detection.hpp"

namespace simfil {

/// Cuts one stream into batches of whole records, by brackets, quotes and line ends alone.
///
/// `format_` is empty until the first `next` has told the format. Between calls, offset 0 of
/// `text_` is the first byte that is yet to be cut, and lies inside no record. At most one of
/// `branches_` and `opening_` is set. Once `isFinished_` is set, `next` gives nothing more.
class RecordReader {
public:
    RecordReader(Session& session, ByteSource source, std::string_view name,
                 const ReadOptions& options, Scout::Reopen reopen)
        : text_(session, std::move(source), options.longestRecord),
          scout_(text_, std::move(reopen)), options_(options),
          namedFormat_(formatByFileName(name)) {}

    /// Fills the empty batch, or gives false at the end. What it has cut before an error stays in
    /// the batch.
    bool next(Batch& batch);
    /// Tells whether it is known that no batch follows.
    [[nodiscard]] bool isFinished() const { return isFinished_; }

private:
    DetectedFormat chooseFormat();
    void begin();
    void cut(Batch& batch);
    void openArray();
    void cutLines(Batch& batch);
    void cutLongLogEntry(Batch& batch);
    void cutPieces(Batch& batch);
    void noteMiss(const Error& miss, Batch& batch) const;
    /// Gives the size of the word or string at offset 0 if it is JSON. Otherwise the text up to the
    /// next line or object is one bad record, unless nothing has shown yet that the file is JSON at
    /// all.
    std::size_t widenedIfText(std::size_t size);
    void cutYamlDocument(Batch& batch);
    void cutSequenceText(Batch& batch);
    void cutValue(Batch& batch);
    void closeArray();
    void readToEnd();

    TextWindow text_;
    Scout scout_;
    const ReadOptions& options_;
    std::optional<FileFormat> namedFormat_;
    std::optional<FileFormat> format_;
    bool isLog_ = false;
    /// It is there if the options name the records, and nothing frames the documents.
    std::optional<BranchCutter> branches_;
    /// The first byte of the last value that was cut; zero before the first.
    char previous_ = 0;
    bool hasCutContainer_ = false;
    bool isFinished_ = false;
    /// All up to the opening bracket of the records' array, to be checked with what follows it.
    std::string opening_;
    Inheritance inheritance_;
};

} // namespace simfil
