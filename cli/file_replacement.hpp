#pragma once

#include <sys/stat.h>

#include <filesystem>
#include <span>
#include <string>

namespace simfil::cli {

/// Reads a file while its successor is written beside it, which then takes its place in one step.
/// Until then the file stays as it was, however the process ends.
class FileReplacement {
public:
    /// Throws unless the path leads to a regular file. If it is a link, that stays.
    explicit FileReplacement(const std::string& path);
    FileReplacement(const FileReplacement&) = delete;
    FileReplacement& operator=(const FileReplacement&) = delete;
    ~FileReplacement();

    /// Fills some of the buffer with the next bytes of the old file; zero at its end.
    [[nodiscard]] std::size_t read(std::span<char> buffer) const;
    void write(std::string_view bytes);
    /// Throws if the old file has changed since it was opened.
    void commit();

private:
    void openSuccessor();
    void flush();
    [[noreturn]] void failWriting() const;

    std::string name_;
    std::filesystem::path target_;
    struct stat status_{};
    int source_ = -1;
    int successor_ = -1;
    /// Empty for as long as the successor has no name, which it gets as late as the system allows.
    std::string successorName_;
    std::string pending_;
};

} // namespace simfil::cli
