#include "eval/files/file_list.hpp"

#include "eval/files/file_format.hpp"
#include "system/folders.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <set>

namespace simfil {

namespace {

bool hasWildcard(std::string_view text) {
    return text.find_first_of("*?[") != std::string_view::npos;
}

using os::FileKind;
using os::FolderEntry;

bool isFolder(const std::string& path, bool followsLinks = true) {
    return os::factsOf(path, followsLinks).kind == FileKind::Folder;
}

/// A link that leads nowhere counts.
bool isThere(const std::string& path) {
    const FileKind kind = os::factsOf(path, false).kind;
    return kind != FileKind::Missing && kind != FileKind::Unknown;
}

/// Such a link, or what the user may not look at, counts, so that opening it says why it cannot be
/// read.
bool isFile(const std::string& path) {
    const FileKind kind = os::factsOf(path).kind;
    return kind == FileKind::Regular || kind == FileKind::Unknown ||
           (kind == FileKind::Missing && isThere(path));
}

bool fitsName(const std::string& name, const std::string& pattern) {
    return name == pattern || os::fitsPattern(name, pattern);
}

std::vector<std::string> partsOfPath(std::string_view path) {
    std::vector<std::string> parts;
    while (!path.empty()) {
        const std::string_view part = path.substr(0, path.find('/'));
        if (!part.empty() && part != ".") parts.emplace_back(part);
        path.remove_prefix(std::min(part.size() + 1, path.size()));
    }
    return parts;
}

bool fitsPath(const std::vector<std::string>& names, const std::vector<std::string>& pattern) {
    // Each flag tells whether the pattern so far can stand for that many names.
    std::vector<bool> fits(names.size() + 1, false);
    fits[0] = true;
    for (const std::string& part : pattern) {
        std::vector<bool> next(fits.size(), false);
        for (std::size_t count = 0; count < fits.size(); ++count) {
            next[count] = part == "**"
                              ? fits[count] || (count > 0 && next[count - 1])
                              : count > 0 && fits[count - 1] && fitsName(names[count - 1], part);
        }
        fits = std::move(next);
    }
    return fits.back();
}

/// Finds the files that fit a pattern. Folders are empty for the current one, or end in a slash.
class FileFinder {
public:
    /// Excluded paths count from `base`, with which every path that is found starts.
    FileFinder(const Session& session, const FileChoice& choice, std::string base)
        : session_(session), takesHidden_(choice.takesHidden), base_(std::move(base)) {
        for (const std::string& pattern : choice.excluded)
            excluded_.push_back(partsOfPath(os::withSlashes(pattern)));
    }

    std::vector<std::string> filesMatching(std::string_view pattern) {
        std::set<std::string> folders{base_};
        for (bool isLast = false; !isLast;) {
            const std::string part(pattern.substr(0, pattern.find('/')));
            isLast = part.size() == pattern.size();
            pattern.remove_prefix(isLast ? 0 : part.size() + 1);
            if (part == "**") {
                walkBelow(folders, isLast);
                continue;
            }
            const std::vector<FolderEntry> named{{part}};
            for (const std::string& folder : folders)
                gather(folder, hasWildcard(part) ? entriesOf(folder) : named, part, isLast);
            if (isLast) break;
            folders = {found_.begin(), found_.end()};
            found_.clear();
        }
        found_.insert(found_.end(), unlisted_.begin(), unlisted_.end());
        std::ranges::sort(found_);
        return std::move(found_);
    }

    bool isExcluded(const std::string& path) {
        if (excluded_.empty()) return false;
        const std::vector<std::string> names =
            partsOfPath(std::string_view(path).substr(base_.size()));
        const auto fits = [&](const std::vector<std::string>& pattern) {
            return pattern.size() == 1
                       ? fitsName(names.back(), pattern[0])
                       : fitsPath(names, pattern) || fitsPath(partsOfPath(path), pattern);
        };
        const bool isExcluded = !names.empty() && std::ranges::any_of(excluded_, fits);
        hasExcluded_ = hasExcluded_ || isExcluded;
        return isExcluded;
    }

    [[nodiscard]] bool hasExcluded() const { return hasExcluded_; }

private:
    std::vector<FolderEntry> entriesOf(const std::string& folder) {
        session_.checkInterrupt();
        std::vector<FolderEntry> entries;
        if (!os::listFolder(folder.empty() ? "." : folder, entries))
            unlisted_.insert(folder.empty() ? "./" : folder);
        return entries;
    }

    [[nodiscard]] bool fitsPart(const std::string& name, const std::string& part) const {
        if (takesHidden_ && name == ".git") return false;
        if (name[0] == '.' && part[0] != '.' && !takesHidden_) return false;
        return part == "*" || part == "**" || fitsName(name, part);
    }

    void gather(const std::string& folder, const std::vector<FolderEntry>& entries,
                const std::string& part, bool isLast) {
        for (const auto& [name, type] : entries) {
            if ((hasWildcard(part) && !fitsPart(name, part)) || isExcluded(folder + name)) continue;
            if (!isLast || type == FileKind::Regular || isFile(folder + name))
                found_.push_back(folder + name + (isLast ? "" : "/"));
        }
    }

    /// Adds all folders below them to the folders.
    void walkBelow(std::set<std::string>& folders, bool gathersFiles) {
        for (std::vector pending(folders.begin(), folders.end()); !pending.empty();) {
            const std::string folder = std::move(pending.back());
            pending.pop_back();
            const std::vector<FolderEntry> entries = entriesOf(folder);
            for (const auto& [name, type] : entries) {
                const bool isBelow = (type == FileKind::Unknown ? isFolder(folder + name, false)
                                                                : type == FileKind::Folder) &&
                                     fitsPart(name, "**") && !isExcluded(folder + name);
                if (isBelow && folders.insert(folder + name + '/').second)
                    pending.push_back(folder + name + '/');
            }
            if (gathersFiles) gather(folder, entries, "**", true);
        }
    }

    const Session& session_;
    bool takesHidden_;
    std::string base_;
    std::vector<std::vector<std::string>> excluded_;
    std::vector<std::string> found_;
    std::set<std::string> unlisted_;
    bool hasExcluded_ = false;
};

} // namespace

std::vector<std::string> listFiles(const Session& session, const std::string& given,
                                   const FileChoice& choice) {
    const std::string path = os::withSlashes(given);
    if (path.find('\0') != std::string::npos)
        fail<Fault::Usage>("cannot open '{}': a path cannot hold a zero byte", excerpt(path));
    if (isFolder(path)) {
        FileFinder finder(session, choice, path.ends_with('/') ? path : path + '/');
        std::vector<std::string> files = finder.filesMatching("**");
        std::erase_if(files, [](const std::string& file) {
            return !file.ends_with('/') && !formatByFileName(file);
        });
        if (files.empty() && !finder.hasExcluded())
            fail<Fault::Usage>(
                "the folder '{}' has no file whose name ends in a known format, such as .json, "
                ".jsonl, .log, .yaml or .toml; a pattern such as '**/*.txt' takes others",
                excerpt(path, 300));
        return files;
    }
    const std::size_t first = path.find_first_not_of(" \t\r\n");
    const bool looksLikeContent =
        first != std::string::npos && (path[first] == '{' || path[first] == '[');
    if (!hasWildcard(path) || isThere(path) ||
        (looksLikeContent && path.find('"') != std::string::npos)) {
        const bool isExcluded = path != "-" && !choice.excluded.empty() &&
                                FileFinder(session, choice, "").isExcluded(path);
        return isExcluded ? std::vector<std::string>() : std::vector{path};
    }
    const std::size_t baseSize = path.rfind('/', path.find_first_of("*?[")) + 1;
    FileFinder finder(session, choice, path.substr(0, baseSize));
    std::vector<std::string> files = finder.filesMatching(std::string_view(path).substr(baseSize));
    if (!files.empty() || finder.hasExcluded()) return files;
    throw Error(
        Fault::Usage,
        fmt::format("no file matches '{}'{}", excerpt(path, 300),
                    path[0] == '~' ? "; only a shell expands ~, so write the path in full" : ""),
        looksLikeContent ? Remedy::GivePath : Remedy::None);
}

} // namespace simfil
