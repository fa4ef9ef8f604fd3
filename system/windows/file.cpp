#include "system/file.hpp"
#include "system/folders.hpp"
#include "system/terminal.hpp"
#include "system/windows/win32.hpp"

#include <fcntl.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <memory>

namespace simfil::os {

namespace {

constexpr std::size_t mostAtOnce = std::size_t{1} << 30;

File fileOf(HANDLE handle) {
    require(handle != INVALID_HANDLE_VALUE);
    const int descriptor = _open_osfhandle(reinterpret_cast<std::intptr_t>(handle), _O_BINARY);
    if (descriptor < 0) CloseHandle(handle);
    return File(descriptor);
}

/// It also gives the name that it chose in the folder.
std::pair<File, std::string> createIn(const std::filesystem::path& folder, DWORD flags) {
    static std::atomic<unsigned> count = 0;
    for (;;) {
        std::string name = textOfPath(folder / (".simfil-" + std::to_string(GetCurrentProcessId()) +
                                                '-' + std::to_string(++count)));
        HANDLE handle = CreateFileW(widePath(name).c_str(), GENERIC_READ | GENERIC_WRITE,
                                    sharedWithAll, nullptr, CREATE_NEW, flags, nullptr);
        if (handle != INVALID_HANDLE_VALUE || GetLastError() != ERROR_FILE_EXISTS)
            return {fileOf(handle), std::move(name)};
    }
}

bool writeFully(HANDLE handle, std::string_view bytes) noexcept {
    for (DWORD count = 0; !bytes.empty(); bytes.remove_prefix(count)) {
        if (WriteFile(handle, bytes.data(), static_cast<DWORD>(std::min(bytes.size(), mostAtOnce)),
                      &count, nullptr) == 0)
            return false;
    }
    return true;
}

/// A pipe cannot be waited for with a time limit, so it is looked at again and again.
bool hasBytesWithin(HANDLE pipe, std::chrono::milliseconds time) {
    const auto end = std::chrono::steady_clock::now() + time;
    for (DWORD waiting = 0, looks = 0;
         PeekNamedPipe(pipe, nullptr, 0, nullptr, &waiting, nullptr) != 0 && waiting == 0;) {
        if (std::chrono::steady_clock::now() >= end) return false;
        Sleep(++looks < 100 ? 0 : 1);
    }
    return true;
}

} // namespace

bool writeAll(Stream stream, std::string_view bytes) noexcept {
    if (writeFully(handleOf(static_cast<int>(stream)), bytes)) return true;
    const DWORD error = GetLastError();
    errno =
        error == ERROR_NO_DATA || error == ERROR_BROKEN_PIPE || error == ERROR_PIPE_NOT_CONNECTED
            ? EPIPE
        : error == ERROR_DISK_FULL ? ENOSPC
                                   : EIO;
    return false;
}

File::File(int descriptor) : descriptor_(descriptor) {
    if (descriptor < 0) throw std::system_error(errno, std::generic_category());
    isRegular_ = GetFileType(handleOf(descriptor)) == FILE_TYPE_DISK;
}

File::~File() {
    if (descriptor_ >= 0) _close(descriptor_);
}

File File::openForReading(const std::string& path) {
    // Others may go on writing, renaming and deleting it, as on the other systems.
    return fileOf(CreateFileW(widePath(path).c_str(), GENERIC_READ, sharedWithAll, nullptr,
                              OPEN_EXISTING, FILE_FLAG_SEQUENTIAL_SCAN, nullptr));
}

File File::duplicateOf(Stream stream) { return File(_dup(static_cast<int>(stream))); }

File File::temporary() {
    return createIn(std::filesystem::temp_directory_path(),
                    FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE)
        .first;
}

File File::inMemory() { return temporary(); }

std::pair<File, File> File::pipe() {
    std::array<int, 2> ends{-1, -1};
    _pipe(ends.data(), widePipe, _O_BINARY | _O_NOINHERIT);
    return {File(ends[0]), File(ends[1])};
}

void File::widenPipe() const {}

FileVersion File::version() const {
    BY_HANDLE_FILE_INFORMATION facts{};
    require(GetFileInformationByHandle(handleOf(descriptor_), &facts) != 0);
    const auto joined = [](DWORD high, DWORD low) { return (std::uint64_t{high} << 32) | low; };
    return {facts.dwVolumeSerialNumber, joined(facts.nFileIndexHigh, facts.nFileIndexLow),
            joined(facts.nFileSizeHigh, facts.nFileSizeLow),
            joined(facts.ftLastWriteTime.dwHighDateTime, facts.ftLastWriteTime.dwLowDateTime),
            facts.nNumberOfLinks};
}

std::optional<std::size_t> File::readWithin(std::span<char> buffer,
                                            std::chrono::milliseconds time) const {
    HANDLE handle = handleOf(descriptor_);
    if (!isRegular_ && GetFileType(handle) == FILE_TYPE_PIPE && !hasBytesWithin(handle, time))
        return std::nullopt;
    DWORD count = 0;
    require(ReadFile(handle, buffer.data(), static_cast<DWORD>(std::min(buffer.size(), mostAtOnce)),
                     &count, nullptr) != 0 ||
            GetLastError() == ERROR_BROKEN_PIPE);
    return count;
}

void File::write(std::string_view bytes) const {
    require(writeFully(handleOf(descriptor_), bytes));
}

void File::writeAt(std::uint64_t offset, std::string_view bytes) const {
    // Each handle has a position of its own.
    const File other = fileOf(ReOpenFile(handleOf(descriptor_), GENERIC_WRITE, sharedWithAll, 0));
    other.moveTo(offset);
    other.write(bytes);
}

std::optional<std::uint64_t> File::position() const {
    LARGE_INTEGER offset{};
    if (!isRegular_ || SetFilePointerEx(handleOf(descriptor_), {}, &offset, FILE_CURRENT) == 0)
        return std::nullopt;
    return offset.QuadPart;
}

void File::moveTo(std::uint64_t offset) const {
    LARGE_INTEGER distance{};
    distance.QuadPart = static_cast<LONGLONG>(offset);
    require(SetFilePointerEx(handleOf(descriptor_), distance, nullptr, FILE_BEGIN) != 0);
}

void File::becomeStandardInput() const {
    if (_dup2(descriptor_, static_cast<int>(Stream::Input)) != 0)
        throw std::system_error(errno, std::generic_category());
}

Successor::Successor(std::string target) : target_(std::move(target)) {
    std::tie(file_, name_) = createIn(nativePath(target_).parent_path(), FILE_ATTRIBUTE_NORMAL);
}

Successor::~Successor() {
    file_ = {};
    if (!name_.empty()) DeleteFileW(widePath(name_).c_str());
}

/// The rights and attributes are handed on by ReplaceFileW.
void Successor::complete(const File& /*old*/) const {
    require(FlushFileBuffers(handleOf(file_.descriptor())) != 0);
}

void Successor::takeOver() {
    file_ = {};
    const std::wstring own = widePath(name_);
    const std::wstring target = widePath(target_);
    const bool isReplaced = ReplaceFileW(target.c_str(), own.c_str(), nullptr,
                                         REPLACEFILE_IGNORE_MERGE_ERRORS, nullptr, nullptr) != 0;
    const DWORD error = GetLastError();
    // After these two failures the old file is gone, so the new one must not be deleted.
    require(isReplaced || error == ERROR_UNABLE_TO_MOVE_REPLACEMENT ||
            error == ERROR_UNABLE_TO_MOVE_REPLACEMENT_2);
    name_.clear();
    require(isReplaced || MoveFileExW(own.c_str(), target.c_str(), MOVEFILE_REPLACE_EXISTING) != 0);
}

} // namespace simfil::os
