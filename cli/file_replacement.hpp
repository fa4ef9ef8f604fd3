#pragma once

#include "system/file.hpp"

namespace simfil::cli {

/// Reads a file while its successor is written beside it, which then takes its place in one step.
/// Until then the file stays as it was, however the process ends.
class FileReplacement {
public:
    /// Throws unless the path leads to a regular file. If it is a link, that stays.
    explicit FileReplacement(const std::string& path);

    /// Fills some of the buffer with the next bytes of the old file, and gives their count, which
    /// is zero at its end.
    [[nodiscard]] std::size_t read(std::span<char> buffer) const;
    void write(std::string_view bytes);
    /// Throws if the old file has changed since it was opened.
    void commit();

private:
    template <typename Work>
    void writing(const Work& work);
    void flush();

    std::string name_;
    /// It is the path without links.
    std::string target_;
    os::File source_;
    os::FileVersion version_;
    /// It is made when the first bytes are written.
    std::optional<os::Successor> successor_;
    std::string pending_;
};

} // namespace simfil::cli
