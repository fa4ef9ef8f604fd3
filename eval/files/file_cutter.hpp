#pragma once

#include "eval/files/record_reader.hpp"

namespace simfil {

/// Cuts a list of files into batches, one file after the other.
class FileCutter {
public:
    using Open = std::function<ByteSource(Session&, const std::string& name)>;

    FileCutter(Session& session, std::vector<std::string> files, const ReadOptions& options,
               Open open)
        : session_(session), files_(std::move(files)), options_(options), open_(std::move(open)) {}

    [[nodiscard]] const std::string& nameOf(const Batch& batch) const { return files_[batch.file]; }

    /// False at the end. An error goes into the batch, which is then the last.
    bool next(Batch& batch) noexcept;

    /// In a catch block: ends the batch with the exception, and says which file it came from.
    void blame(Batch& batch) const noexcept;

private:
    Session& session_;
    const std::vector<std::string> files_;
    ReadOptions options_;
    Open open_;
    std::size_t current_ = 0;
    std::optional<RecordReader> reader_;
};

} // namespace simfil
