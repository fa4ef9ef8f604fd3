#include "system/folders.hpp"

#include <dirent.h>
#include <fnmatch.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <cerrno>
#include <clocale>
#include <memory>

#ifdef __APPLE__
#include <xlocale.h>
#endif

namespace simfil::os {

namespace {

FileKind kindOfMode(mode_t mode) {
    return S_ISREG(mode)   ? FileKind::Regular
           : S_ISDIR(mode) ? FileKind::Folder
           : S_ISLNK(mode) ? FileKind::Link
                           : FileKind::Other;
}

/// Makes `?` stand for a character and not a byte, whatever the host's locale. It may be null.
locale_t utf8Locale() {
    static const locale_t locale = [] {
        const locale_t usual = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
        return usual != nullptr ? usual : newlocale(LC_CTYPE_MASK, "UTF-8", nullptr);
    }();
    return locale;
}

} // namespace

FileFacts factsOf(const std::string& path, bool followsLinks) {
    struct stat status{};
    if ((followsLinks ? ::stat(path.c_str(), &status) : ::lstat(path.c_str(), &status)) != 0)
        return {errno == EACCES ? FileKind::Unknown : FileKind::Missing};
    return {kindOfMode(status.st_mode), static_cast<std::uint64_t>(status.st_size)};
}

bool listFolder(const std::string& folder, std::vector<FolderEntry>& entries) {
    const std::unique_ptr<DIR, int (*)(DIR*)> listing(::opendir(folder.c_str()), ::closedir);
    for (const dirent* entry = nullptr;
         listing && (errno = 0, entry = ::readdir(listing.get())) != nullptr;) {
        if (const std::string_view name = entry->d_name; name != "." && name != "..") {
            entries.push_back(
                {std::string(name), entry->d_type == DT_UNKNOWN
                                        ? FileKind::Unknown
                                        : kindOfMode(static_cast<mode_t>(DTTOIF(entry->d_type)))});
        }
    }
    return errno == 0 || errno == ENOENT || errno == ENOTDIR;
}

bool fitsPattern(const std::string& name, const std::string& pattern) {
    const locale_t previous = uselocale(utf8Locale());
    const bool fits = ::fnmatch(pattern.c_str(), name.c_str(), FNM_NOESCAPE) == 0;
    uselocale(previous);
    return fits;
}

std::string withSlashes(std::string path) { return path; }

std::optional<std::uint64_t> largestFileSize() {
    rlimit limit{};
    if (::getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return std::nullopt;
    return limit.rlim_cur;
}

} // namespace simfil::os
