#include "system/file.hpp"
#include "system/folders.hpp"
#include "system/terminal.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace simfil::os {

namespace {

template <typename Result>
Result checked(Result result) {
    if (result < 0) throw std::system_error(errno, std::generic_category());
    return result;
}

bool writeFully(int descriptor, std::string_view bytes) noexcept {
    while (!bytes.empty()) {
        const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
        if (count >= 0) {
            bytes.remove_prefix(static_cast<std::size_t>(count));
        } else if (pollfd room{descriptor, POLLOUT, 0}; errno == EAGAIN) {
            ::poll(&room, 1, -1);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

} // namespace

bool writeAll(Stream stream, std::string_view bytes) noexcept {
    return writeFully(static_cast<int>(stream), bytes);
}

File::File(int descriptor) : descriptor_(checked(descriptor)) {
    struct stat status{};
    isRegular_ = ::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode);
}

File::~File() {
    if (descriptor_ >= 0) ::close(descriptor_);
}

File File::openForReading(const std::string& path) {
    return File(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
}

File File::duplicateOf(Stream stream) {
    return File(::fcntl(static_cast<int>(stream), F_DUPFD_CLOEXEC, 0));
}

File File::temporary() {
    std::string name = std::filesystem::temp_directory_path() / "simfil-XXXXXX";
    File file(::mkstemp(name.data()));
    ::unlink(name.c_str());
    return file;
}

File File::inMemory() {
#ifdef MFD_CLOEXEC
    return File(::memfd_create("simfil", MFD_CLOEXEC));
#else
    return temporary();
#endif
}

std::pair<File, File> File::pipe() {
    std::array<int, 2> ends{};
    checked(::pipe(ends.data()));
    std::pair files{File(ends[0]), File(ends[1])};
    files.second.widenPipe();
    return files;
}

void File::widenPipe() const {
#ifdef F_SETPIPE_SZ
    ::fcntl(descriptor_, F_SETPIPE_SZ, int{widePipe});
#endif
}

FileVersion File::version() const {
    struct stat status{};
    checked(::fstat(descriptor_, &status));
#ifdef __APPLE__
    const timespec time = status.st_mtimespec;
#else
    const timespec time = status.st_mtim;
#endif
    return {static_cast<std::uint64_t>(status.st_dev), status.st_ino,
            static_cast<std::uint64_t>(status.st_size),
            (static_cast<std::uint64_t>(time.tv_sec) * 1'000'000'000) +
                static_cast<std::uint64_t>(time.tv_nsec),
            status.st_nlink};
}

std::optional<std::size_t> File::readWithin(std::span<char> buffer,
                                            std::chrono::milliseconds time) const {
    pollfd wait{descriptor_, POLLIN, 0};
    const int ready = isRegular_ ? 1 : ::poll(&wait, 1, static_cast<int>(time.count()));
    const ssize_t count = ready > 0 ? ::read(descriptor_, buffer.data(), buffer.size()) : -1;
    if (ready == 0 || (count < 0 && (errno == EINTR || errno == EAGAIN))) return std::nullopt;
    return static_cast<std::size_t>(checked(count));
}

void File::write(std::string_view bytes) const { checked(writeFully(descriptor_, bytes) ? 0 : -1); }

void File::writeAt(std::uint64_t offset, std::string_view bytes) const {
    while (!bytes.empty()) {
        const auto count = static_cast<std::size_t>(
            checked(::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset))));
        bytes.remove_prefix(count);
        offset += count;
    }
}

std::optional<std::uint64_t> File::position() const {
    const off_t offset = ::lseek(descriptor_, 0, SEEK_CUR);
    return offset >= 0 ? std::optional<std::uint64_t>(offset) : std::nullopt;
}

void File::moveTo(std::uint64_t offset) const {
    checked(::lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET));
}

void File::becomeStandardInput() const { checked(::dup2(descriptor_, STDIN_FILENO)); }

} // namespace simfil::os
