#pragma once

#include "eval/files/file_source.hpp"
#include "eval/files/record_reader.hpp"

namespace simfil {

/// The files of one scan, and how they are read. All of its threads share it, and none changes it.
struct FileSet {
    std::vector<std::string> names;
    ReadOptions options = {};
    std::function<ByteSource(Session&, const std::string& name)> open = openFileSource;
    std::function<ByteSource(Session&, const std::string& name, std::int64_t offset)> reopen =
        reopenFileSource;
    /// This gives nothing unless the name is that of a regular file.
    std::function<std::optional<std::size_t>(const std::string& name)> sizeOf = regularFileSize;
};

/// Cuts some neighbours in a set of files into batches, one file after the other. It serves one
/// thread at a time.
///
/// The files from `current_` to before `end_` are left. `reader_`, if there is one, reads the file
/// `current_`; otherwise that file has not been opened yet.
class FileCutter {
public:
    /// Tells whether to give up the file in hand. It may also throw.
    using IsUnwanted = std::function<bool(std::size_t file)>;

    FileCutter(const FileSet& files, std::size_t first, std::size_t end, const Limits& limits,
               IsUnwanted isUnwanted);

    /// Gives false at the end. An error goes into the batch, which is then the last of its file.
    bool next(Batch& batch) noexcept;

    /// If small files come next, hands them over to a cutter of their own, so that another thread
    /// can open them meanwhile. Otherwise it gives null.
    std::unique_ptr<FileCutter> splitOffSmallFiles();

private:
    const FileSet& files_;
    std::size_t current_;
    std::size_t end_;
    IsUnwanted isUnwanted_;
    Session session_;
    std::optional<RecordReader> reader_;
};

/// Ends the batch with the exception being handled, and says which file it came from.
void failBatch(Batch& batch) noexcept;

/// The error, saying which file it came from.
Error inFile(const Error& error, std::string_view name);

} // namespace simfil
