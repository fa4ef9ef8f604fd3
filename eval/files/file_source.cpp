#include "eval/files/file_source.hpp"

#include "parser/utf8.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

namespace simfil {
namespace {

class File {
public:
    // Not blocking, or opening a named pipe would wait for its writer.
    explicit File(const std::string& path)
        : descriptor_(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
        if (descriptor_ < 0 && errno == ENOENT && path == "-")
            descriptor_ = ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
        if (descriptor_ >= 0) {
            sizeAtFirst_ = regularSize();
            return;
        }
        const std::string cause = std::generic_category().message(errno);
        const std::string_view start = trimAsciiSpace(path).substr(0, 1);
        throw Error(
            Fault::Usage,
            fmt::format("cannot open '{}': {}{}", excerpt(path, 300), cause,
                        start == "~" ? "; only a shell expands ~, so write the path in full" : ""),
            start == "{" || start == "[" ? Remedy::GivePath : Remedy::None);
    }
    File(const File&) = delete;
    File& operator=(const File&) = delete;
    ~File() { ::close(descriptor_); }

    [[nodiscard]] std::size_t read(const Session& session, std::span<char> buffer) {
        constexpr int millisecondsBetweenChecks = 20;
        for (pollfd wait{descriptor_, POLLIN, 0};;) {
            session.checkInterrupt();
            const int ready = sizeAtFirst_ > 0 ? 1 : ::poll(&wait, 1, millisecondsBetweenChecks);
            if (ready == 0) continue;
            const ssize_t count =
                ready > 0 ? ::read(descriptor_, buffer.data(), buffer.size()) : -1;
            // As when a log is rotated by copying and truncating it.
            if (count == 0 && sizeAtFirst_ > 0 && bytesRead_ != sizeAtFirst_ &&
                regularSize() < std::max(sizeAtFirst_, ::lseek(descriptor_, 0, SEEK_CUR))) {
                fail<Fault::Usage>("the file shrank while it was being read");
            }
            bytesRead_ += std::max<off_t>(count, 0);
            if (count >= 0) return static_cast<std::size_t>(count);
            if (errno != EINTR && errno != EAGAIN) {
                throw Error(Fault::Usage, std::generic_category().message(errno));
            }
        }
    }

    void seek(std::int64_t offset) {
        bytesRead_ = ::lseek(
            descriptor_, std::max<off_t>(offset < 0 ? sizeAtFirst_ + offset : offset, 0), SEEK_SET);
    }

private:
    /// Zero for anything but a regular file.
    [[nodiscard]] off_t regularSize() const {
        struct stat status{};
        return ::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : 0;
    }

    int descriptor_;
    off_t sizeAtFirst_ = 0;
    off_t bytesRead_ = 0;
};

} // namespace

std::optional<std::size_t> regularFileSize(const std::string& path) {
    struct stat status{};
    if (::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
    return static_cast<std::size_t>(status.st_size);
}

ByteSource reopenFileSource(Session& session, const std::string& path, std::int64_t offset) {
    if (!regularFileSize(path)) return nullptr;
    auto file = std::make_shared<File>(path);
    file->seek(offset);
    return [&session, file](std::span<char> buffer) { return file->read(session, buffer); };
}

ByteSource openFileSource(Session& session, const std::string& path) {
    return [&session, file = std::make_shared<File>(path)](std::span<char> buffer) {
        return file->read(session, buffer);
    };
}

} // namespace simfil
