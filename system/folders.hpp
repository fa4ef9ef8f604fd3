// Paths are UTF-8 on every system.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace simfil::os {

/// `Unknown` is what a listing does not tell, or what the user may not look at.
enum class FileKind : std::uint8_t { Missing, Regular, Folder, Link, Other, Unknown };

/// What a path leads to.
struct FileFacts {
    FileKind kind = FileKind::Missing;
    std::uint64_t size = 0;
};

FileFacts factsOf(const std::string& path, bool followsLinks = true);

/// One name in the listing of a folder.
struct FolderEntry {
    std::string name;
    /// The listing tells it, which spares a system call for each of many files.
    FileKind kind = FileKind::Unknown;
};

/// Appends the folder's entries without `.` and `..`. Gives false if it is there but cannot be
/// listed.
bool listFolder(const std::string& folder, std::vector<FolderEntry>& entries);

/// Tells whether the name fits a pattern of `*`, `?` and `[..]`. Only Windows ignores the case.
bool fitsPattern(const std::string& name, const std::string& pattern);

/// The path with `/` for each separator, which on Windows a backslash is too.
std::string withSlashes(std::string path);

/// The standard library takes a path right only in this form.
inline std::filesystem::path nativePath(std::string_view path) {
#ifdef _WIN32
    return std::u8string(path.begin(), path.end());
#else
    return path;
#endif
}

inline std::string textOfPath(const std::filesystem::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

/// It is nothing unless the process may write no file beyond some size.
std::optional<std::uint64_t> largestFileSize();

} // namespace simfil::os
