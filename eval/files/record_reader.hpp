#pragma once

#include "eval/files/batch.hpp"
#include "eval/files/text_window.hpp"
#include "eval/json/tolerant_json.hpp"

namespace simfil {

struct ReadOptions {
    /// In place of the guess.
    std::optional<FileFormat> format;
    std::size_t longestRecord = 1'000'000'000;
    /// How much is read ahead to tell the format.
    std::size_t lookahead = std::size_t{16} << 20;
    /// Small enough that a batch and its tokens stay in the processor's cache.
    std::size_t batchSize = std::size_t{128} << 10;
};

/// Cuts one stream into batches of whole records, by brackets, quotes and line ends alone.
class RecordReader {
public:
    RecordReader(Session& session, ByteSource source, std::string_view name,
                 const ReadOptions& options)
        : text_(session, std::move(source), options.longestRecord), options_(options),
          namedFormat_(formatByFileName(name)) {}

    /// Fills the empty batch; false at the end. What it has cut before an error stays in the batch.
    bool next(Batch& batch);
    /// Whether it is known that no batch follows.
    [[nodiscard]] bool isFinished() const { return isFinished_; }

private:
    FileFormat chooseFormat();
    void openArray();
    void cutYamlDocument(Batch& batch);
    void cutSequenceText(Batch& batch);
    void cutValue(Batch& batch);
    void closeArray();
    [[nodiscard]] bool lacksOwnSystem(std::string_view record);
    void readToEnd();

    TextWindow text_;
    const ReadOptions& options_;
    std::optional<FileFormat> namedFormat_;
    std::optional<FileFormat> format_;
    /// The first byte of the last value that was cut; zero before the first.
    char previous_ = 0;
    bool isFinished_ = false;
    /// All up to the opening bracket of the records' array, to be checked with what follows it.
    std::string opening_;
    /// If that names a projected system: how each feature is to begin.
    std::string featureStart_;
};

/// For a fault in a text that starts in that line.
[[noreturn]] void refuseRecord(const JsonFault& fault, std::string_view text,
                               std::int64_t firstLine, char lineBreak);

} // namespace simfil
