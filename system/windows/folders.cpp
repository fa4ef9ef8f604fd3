#include "system/folders.hpp"
#include "system/windows/win32.hpp"

#include <algorithm>
#include <memory>

namespace simfil::os {

namespace {

FileKind kindOf(DWORD attributes, DWORD reparseTag) {
    // Other reparse points, such as the files of a cloud drive, are no links.
    const bool isLink = (attributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 &&
                        IsReparseTagNameSurrogate(reparseTag) != 0;
    return isLink                                         ? FileKind::Link
           : (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0 ? FileKind::Folder
                                                          : FileKind::Regular;
}

std::u32string upperCharactersOf(const std::string& text) {
    std::wstring units = wide(text);
    CharUpperBuffW(units.data(), static_cast<DWORD>(units.size()));
    std::u32string characters;
    for (const wchar_t unit : units) {
        if (IS_LOW_SURROGATE(unit) && !characters.empty()) {
            characters.back() = 0x10000 + ((characters.back() & 0x3FFU) << 10) + (unit & 0x3FFU);
        } else {
            characters += unit;
        }
    }
    return characters;
}

/// Tells how much of the pattern's start the character fits, or zero. The pattern starts with no
/// `*`.
std::size_t fittingLength(std::u32string_view pattern, char32_t character) {
    const bool isNegated = pattern.starts_with(U"[!") || pattern.starts_with(U"[^");
    const std::size_t first = isNegated ? 2 : 1;
    const std::size_t close =
        pattern[0] == '[' ? pattern.find(']', first + 1) : std::u32string_view::npos;
    if (close == std::u32string_view::npos)
        return pattern[0] == '?' || pattern[0] == character ? 1 : 0;
    bool isAmong = false;
    for (std::size_t at = first; at < close; ++at) {
        const char32_t low = pattern[at];
        if (at + 2 < close && pattern[at + 1] == '-') at += 2;
        isAmong = isAmong || (low <= character && character <= pattern[at]);
    }
    return isAmong != isNegated ? close + 1 : 0;
}

} // namespace

FileFacts factsOf(const std::string& path, bool followsLinks) {
    const DWORD flags =
        FILE_FLAG_BACKUP_SEMANTICS | (followsLinks ? 0 : FILE_FLAG_OPEN_REPARSE_POINT);
    // Even asking about a named pipe would take up its one connection.
    if (withSlashes(path).starts_with("//./pipe/")) return {FileKind::Other};
    HANDLE handle = CreateFileW(widePath(path).c_str(), 0, sharedWithAll, nullptr, OPEN_EXISTING,
                                flags, nullptr);
    if (handle == INVALID_HANDLE_VALUE)
        return {meansMissing(GetLastError()) ? FileKind::Missing : FileKind::Unknown};
    const std::unique_ptr<void, decltype(&CloseHandle)> closer(handle, CloseHandle);
    FILE_ATTRIBUTE_TAG_INFO tag{};
    LARGE_INTEGER size{};
    if (GetFileType(handle) != FILE_TYPE_DISK ||
        GetFileInformationByHandleEx(handle, FileAttributeTagInfo, &tag, sizeof tag) == 0)
        return {FileKind::Other};
    GetFileSizeEx(handle, &size);
    return {kindOf(tag.FileAttributes, followsLinks ? 0 : tag.ReparseTag),
            static_cast<std::uint64_t>(size.QuadPart)};
}

bool listFolder(const std::string& folder, std::vector<FolderEntry>& entries) {
    WIN32_FIND_DATAW entry{};
    HANDLE handle =
        FindFirstFileW(widePath(folder + (folder.ends_with('/') ? "*" : "/*")).c_str(), &entry);
    if (handle == INVALID_HANDLE_VALUE) return meansMissing(GetLastError());
    const std::unique_ptr<void, decltype(&FindClose)> closer(handle, FindClose);
    do {
        if (std::string name = narrow(entry.cFileName); name != "." && name != "..")
            entries.push_back({std::move(name), kindOf(entry.dwFileAttributes, entry.dwReserved0)});
    } while (FindNextFileW(handle, &entry) != 0);
    return GetLastError() == ERROR_NO_MORE_FILES;
}

bool fitsPattern(const std::string& name, const std::string& pattern) {
    const std::u32string text = upperCharactersOf(name);
    const std::u32string whole = upperCharactersOf(pattern);
    std::u32string_view rest = whole;
    // On a misfit, the latest `*` takes one more character; earlier ones need not be tried again.
    std::optional<std::pair<std::u32string_view, std::size_t>> afterStar;
    for (std::size_t at = 0; at < text.size();) {
        if (rest.starts_with('*')) {
            rest.remove_prefix(1);
            afterStar = {rest, at};
        } else if (const std::size_t length = rest.empty() ? 0 : fittingLength(rest, text[at]);
                   length > 0) {
            rest.remove_prefix(length);
            ++at;
        } else if (afterStar) {
            rest = afterStar->first;
            at = ++afterStar->second;
        } else {
            return false;
        }
    }
    return rest.find_first_not_of('*') == std::u32string_view::npos;
}

std::string withSlashes(std::string path) {
    std::ranges::replace(path, '\\', '/');
    return path;
}

std::optional<std::uint64_t> largestFileSize() { return std::nullopt; }

} // namespace simfil::os
