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

struct FolderEntry {
    std::string name;
    /// As the listing tells it, which spares a system call for each of many files.
    unsigned char type = DT_UNKNOWN;
};

/// The folder is empty for the current one, or ends in a slash.
std::vector<FolderEntry> entriesOf(const Session& session, const std::string& folder) {
    session.checkInterrupt();
    const std::unique_ptr<DIR, int (*)(DIR*)> listing(
        ::opendir(folder.empty() ? "." : folder.c_str()), ::closedir);
    std::vector<FolderEntry> entries;
    for (const dirent* entry = nullptr;
         listing && (errno = 0, entry = ::readdir(listing.get())) != nullptr;) {
        if (const std::string_view name = entry->d_name; name != "." && name != "..")
            entries.push_back({std::string(name), entry->d_type});
    }
    if (errno != 0 && errno != ENOENT && errno != ENOTDIR) {
        const std::string cause = std::generic_category().message(errno);
        fail<Fault::Usage>("cannot list '{}': {}", excerpt(folder, 300), cause);
    }
    return entries;
}

/// Visits each of the folders and of those below them, hidden ones aside, with its entries.
template <typename Visit>
void walkBelow(const Session& session, std::set<std::string>& folders, const Visit& visit) {
    for (std::vector pending(folders.begin(), folders.end()); !pending.empty();) {
        const std::string folder = std::move(pending.back());
        pending.pop_back();
        const std::vector<FolderEntry> entries = entriesOf(session, folder);
        for (const auto& [name, type] : entries) {
            const bool isBelow =
                name[0] != '.' &&
                (type == DT_UNKNOWN ? isFolder(folder + name, false) : type == DT_DIR);
            if (isBelow && folders.insert(folder + name + '/').second)
                pending.push_back(folder + name + '/');
        }
        visit(folder, entries);
    }
}

bool fitsPart(const std::string& name, const std::string& part) {
    if (part == "*" || part == "**") return name[0] != '.';
    return name == part || ::fnmatch(part.c_str(), name.c_str(), FNM_PERIOD | FNM_NOESCAPE) == 0;
}

std::vector<std::string> filesMatching(const Session& session, std::set<std::string> folders,
                                       std::string_view pattern) {
    const Utf8Locale locale;
    std::vector<std::string> found;
    for (bool isLast = false; !isLast;) {
        const std::string part(pattern.substr(0, pattern.find('/')));
        isLast = part.size() == pattern.size();
        pattern.remove_prefix(isLast ? 0 : part.size() + 1);
        const auto gather = [&](const std::string& folder,
                                const std::vector<FolderEntry>& entries) {
            for (const auto& [name, type] : entries) {
                if ((part == "**" && !isLast) || (hasWildcard(part) && !fitsPart(name, part)))
                    continue;
                if (!isLast || type == DT_REG || isFile(folder + name))
                    found.push_back(folder + name + (isLast ? "" : "/"));
            }
        };
        if (part == "**") {
            walkBelow(session, folders, gather);
            continue;
        }
        for (const std::string& folder : folders)
            gather(folder, hasWildcard(part) ? entriesOf(session, folder)
                                             : std::vector<FolderEntry>{{part}});
        if (isLast) break;
        folders = {found.begin(), found.end()};
        found.clear();
    }
    std::ranges::sort(found);
    return found;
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
