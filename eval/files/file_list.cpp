#include "eval/files/file_list.hpp"

#include "eval/files/file_format.hpp"
#include "parser/utf8.hpp"

#include <dirent.h>
#include <fnmatch.h>
#include <sys/stat.h>

#include <algorithm>
#include <clocale>
#include <set>
#include <system_error>

namespace simfil {

namespace {

bool hasWildcard(std::string_view text) {
    return text.find_first_of("*?[") != std::string_view::npos;
}

std::optional<mode_t> modeOf(const std::string& path, bool followsLinks = true) {
    struct stat status{};
    const int failed =
        followsLinks ? ::stat(path.c_str(), &status) : ::lstat(path.c_str(), &status);
    return failed == 0 ? std::optional(status.st_mode) : std::nullopt;
}

bool isFolder(const std::string& path, bool followsLinks = true) {
    return S_ISDIR(modeOf(path, followsLinks).value_or(0));
}

/// A link that leads nowhere counts, so that opening it says so.
bool isFile(const std::string& path) {
    const std::optional<mode_t> mode = modeOf(path);
    return mode ? S_ISREG(*mode) : modeOf(path, false).has_value() || errno == EACCES;
}

/// Makes `?` stand for a character and not a byte on this thread, whatever the host's locale.
class Utf8Locale {
public:
    Utf8Locale() : own_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), previous_(uselocale(own_)) {}
    Utf8Locale(const Utf8Locale&) = delete;
    Utf8Locale& operator=(const Utf8Locale&) = delete;
    ~Utf8Locale() {
        uselocale(previous_);
        if (own_ != nullptr) freelocale(own_);
    }

private:
    locale_t own_;
    locale_t previous_;
};

/// The folder is empty for the current one, or ends in a slash.
std::vector<std::string> namesIn(const Session& session, const std::string& folder) {
    session.checkInterrupt();
    const std::unique_ptr<DIR, int (*)(DIR*)> listing(
        ::opendir(folder.empty() ? "." : folder.c_str()), ::closedir);
    std::vector<std::string> names;
    for (const dirent* entry = nullptr;
         listing && (errno = 0, entry = ::readdir(listing.get())) != nullptr;) {
        if (const std::string_view name = entry->d_name; name != "." && name != "..")
            names.emplace_back(name);
    }
    if (errno != 0 && errno != ENOENT && errno != ENOTDIR) {
        const std::string cause = std::generic_category().message(errno);
        fail<Fault::Usage>("cannot list '{}': {}", excerpt(folder, 300), cause);
    }
    return names;
}

/// Those folders and all below them, hidden ones aside.
std::set<std::string> withFoldersBelow(const Session& session, std::set<std::string> folders) {
    for (std::vector pending(folders.begin(), folders.end()); !pending.empty();) {
        const std::string folder = std::move(pending.back());
        pending.pop_back();
        for (const std::string& name : namesIn(session, folder)) {
            const std::string below = folder + name;
            if (name[0] != '.' && isFolder(below, false) && folders.insert(below + '/').second)
                pending.push_back(below + '/');
        }
    }
    return folders;
}

std::set<std::string> matching(const Session& session, const std::set<std::string>& folders,
                               const std::string& part, std::string_view ending) {
    std::set<std::string> paths;
    for (const std::string& folder : folders) {
        for (const std::string& name :
             hasWildcard(part) ? namesIn(session, folder) : std::vector{part}) {
            if (name == part ||
                ::fnmatch(part.c_str(), name.c_str(), FNM_PERIOD | FNM_NOESCAPE) == 0)
                paths.insert((folder + name).append(ending));
        }
    }
    return paths;
}

std::vector<std::string> filesMatching(const Session& session, std::set<std::string> folders,
                                       std::string_view pattern) {
    const Utf8Locale locale;
    for (;;) {
        const std::string part(pattern.substr(0, pattern.find('/')));
        const bool isLast = part.size() == pattern.size();
        if (part == "**") folders = withFoldersBelow(session, std::move(folders));
        if (isLast) {
            std::vector<std::string> files;
            std::ranges::copy_if(matching(session, folders, part, ""), std::back_inserter(files),
                                 isFile);
            return files;
        }
        if (part != "**") folders = matching(session, folders, part, "/");
        pattern.remove_prefix(part.size() + 1);
    }
}

} // namespace

std::vector<std::string> listFiles(const Session& session, const std::string& path) {
    if (path.find('\0') != std::string::npos)
        fail<Fault::Usage>("cannot open '{}': a path cannot hold a zero byte", excerpt(path));
    if (isFolder(path)) {
        std::vector<std::string> files =
            filesMatching(session, {path.ends_with('/') ? path : path + '/'}, "**");
        std::erase_if(files, [](const std::string& file) { return !formatByFileName(file); });
        if (files.empty())
            fail<Fault::Usage>(
                "the folder '{}' has no file whose name ends in a known format, such as .json, "
                ".jsonl, .log, .yaml or .toml; a pattern such as '**/*.txt' takes others",
                excerpt(path, 300));
        return files;
    }
    const std::size_t first = path.find_first_not_of(" \t\r\n");
    const bool looksLikeContent =
        first != std::string::npos && (path[first] == '{' || path[first] == '[');
    if (!hasWildcard(path) || modeOf(path, false) ||
        (looksLikeContent && path.find('"') != std::string::npos))
        return {path};
    std::vector<std::string> files = filesMatching(session, {""}, path);
    if (!files.empty()) return files;
    throw Error(
        Fault::Usage,
        fmt::format("no file matches '{}'{}", excerpt(path, 300),
                    path[0] == '~' ? "; only a shell expands ~, so write the path in full" : ""),
        looksLikeContent ? Remedy::GivePath : Remedy::None);
}

} // namespace simfil
