#include "cli/file_replacement.hpp"

#include "cli/console.hpp"
#include "eval/base/error.hpp"

#include <fcntl.h>
#include <sys/xattr.h>
#include <unistd.h>

namespace simfil::cli {
namespace {

constexpr std::size_t mostUnwrittenBytes = std::size_t{256} << 10;

std::string causeOfErrno() { return std::generic_category().message(errno); }

bool isSameVersion(const struct stat& a, const struct stat& b) {
    return a.st_dev == b.st_dev && a.st_ino == b.st_ino && a.st_size == b.st_size &&
           a.st_mtim.tv_sec == b.st_mtim.tv_sec && a.st_mtim.tv_nsec == b.st_mtim.tv_nsec;
}

/// Access lists are among them. What the user may not set is left out, as with `cp -a`.
void copyAttributes(int from, int to) {
    constexpr std::size_t longest = std::size_t{64} << 10;
    std::string names(longest, '\0');
    std::string value(longest, '\0');
    const ssize_t size = ::flistxattr(from, names.data(), names.size());
    for (const char* name = names.data(); name < names.data() + size;
         name += std::string_view(name).size() + 1) {
        if (const ssize_t length = ::fgetxattr(from, name, value.data(), value.size()); length >= 0)
            ::fsetxattr(to, name, value.data(), static_cast<std::size_t>(length), 0);
    }
}

} // namespace

FileReplacement::FileReplacement(const std::string& path) : name_(path) {
    std::error_code problem;
    target_ = std::filesystem::canonical(path, problem);
    if (path == "-" || (!problem && !std::filesystem::is_regular_file(target_, problem)))
        fail<Fault::Usage>("cannot edit '{}' in place, since it is no regular file", path);
    if (problem) fail<Fault::Usage>("cannot open '{}': {}", path, problem.message());
    source_ = ::open(target_.c_str(), O_RDONLY | O_CLOEXEC);
    if (source_ < 0) fail<Fault::Usage>("cannot open '{}': {}", path, causeOfErrno());
    ::fstat(source_, &status_);
}

FileReplacement::~FileReplacement() {
    ::close(source_);
    if (successor_ >= 0) ::close(successor_);
    if (!successorName_.empty()) ::unlink(successorName_.c_str());
}

std::size_t FileReplacement::read(std::span<char> buffer) const {
    const ssize_t count = ::read(source_, buffer.data(), buffer.size());
    if (count < 0) fail<Fault::Usage>("cannot read '{}': {}", name_, causeOfErrno());
    return static_cast<std::size_t>(count);
}

void FileReplacement::write(std::string_view bytes) {
    if (pending_.append(bytes).size() >= mostUnwrittenBytes) flush();
}

void FileReplacement::failWriting() const {
    fail<Fault::Usage>("cannot write '{}': {}; it stays as it was", name_, causeOfErrno());
}

void FileReplacement::openSuccessor() {
    if (status_.st_nlink > 1) {
        fail<Fault::Usage>(
            "cannot edit '{}' in place, since its other hard links would keep the old "
            "content; edit a copy",
            name_);
    }
    if (::access("/proc/self/fd", X_OK) == 0)
        successor_ = ::open(target_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC,
                            S_IRUSR | S_IWUSR);
    if (successor_ >= 0) return;
    std::string name = (target_.parent_path() / ".simfil-XXXXXX").string();
    successor_ = ::mkstemp(name.data());
    if (successor_ < 0) failWriting();
    successorName_ = name;
}

void FileReplacement::flush() {
    if (successor_ < 0) openSuccessor();
    if (!writeAll(successor_, pending_)) failWriting();
    pending_.clear();
}

void FileReplacement::commit() {
    flush();
    // Only root may give a file away, but anyone may keep a group that they are in.
    if (::fchown(successor_, status_.st_uid, status_.st_gid) != 0) {
        [[maybe_unused]] const int ignored =
            ::fchown(successor_, static_cast<uid_t>(-1), status_.st_gid);
    }
    copyAttributes(source_, successor_);
    if (::fchmod(successor_, status_.st_mode & 07777) != 0 || ::fsync(successor_) != 0)
        failWriting();
    if (struct stat now{}; ::stat(target_.c_str(), &now) != 0 || !isSameVersion(now, status_))
        fail<Fault::Usage>("'{}' changed while it was being edited, so the edit is not written",
                           name_);
    for (int attempt = 0; successorName_.empty(); ++attempt) {
        const std::string name =
            (target_.parent_path() / fmt::format(".simfil-{}-{}", ::getpid(), attempt)).string();
        const std::string nameless = fmt::format("/proc/self/fd/{}", successor_);
        if (::linkat(AT_FDCWD, nameless.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0) {
            successorName_ = name;
        } else if (errno != EEXIST) {
            failWriting();
        }
    }
    if (::rename(successorName_.c_str(), target_.c_str()) != 0) failWriting();
    successorName_.clear();
}

} // namespace simfil::cli
