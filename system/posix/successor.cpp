#include "system/file.hpp"
#include "system/folders.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#ifdef __linux__
#include <sys/xattr.h>
#elif defined(__APPLE__)
#include <copyfile.h>
#endif

namespace simfil::os {

namespace {

void require(bool hasSucceeded) {
    if (!hasSucceeded) throw std::system_error(errno, std::generic_category());
}

/// Access lists are among them. What the user may not set is left out, as with `cp -a`.
void copyAttributes([[maybe_unused]] int from, [[maybe_unused]] int to) {
#ifdef __linux__
    constexpr std::size_t longest = std::size_t{64} << 10;
    std::string names(longest, '\0');
    std::string value(longest, '\0');
    const ssize_t size = ::flistxattr(from, names.data(), names.size());
    for (const char* name = names.data(); name < names.data() + size;
         name += std::string_view(name).size() + 1) {
        if (const ssize_t length = ::fgetxattr(from, name, value.data(), value.size()); length >= 0)
            ::fsetxattr(to, name, value.data(), static_cast<std::size_t>(length), 0);
    }
#elif defined(__APPLE__)
    ::fcopyfile(from, to, nullptr, COPYFILE_ACL | COPYFILE_XATTR);
#endif
}

/// A file without a name leaves nothing behind if the process is killed. It is negative on failure.
int openNameless([[maybe_unused]] const std::filesystem::path& folder) {
#ifdef O_TMPFILE
    if (::access("/proc/self/fd", X_OK) == 0)
        return ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, S_IRUSR | S_IWUSR);
#endif
    return -1;
}

} // namespace

Successor::Successor(std::string target) : target_(std::move(target)) {
    const std::filesystem::path folder = nativePath(target_).parent_path();
    if (const int nameless = openNameless(folder); nameless >= 0) {
        file_ = File(nameless);
        return;
    }
    std::string name = folder / ".simfil-XXXXXX";
    file_ = File(::mkstemp(name.data()));
    name_ = std::move(name);
}

Successor::~Successor() {
    if (!name_.empty()) ::unlink(name_.c_str());
}

void Successor::complete(const File& old) const {
    struct stat status{};
    require(::fstat(old.descriptor(), &status) == 0);
    const int own = file_.descriptor();
    // Only root may give a file away, but anyone may keep a group that they are in.
    if (::fchown(own, status.st_uid, status.st_gid) != 0) {
        [[maybe_unused]] const int ignored = ::fchown(own, static_cast<uid_t>(-1), status.st_gid);
    }
    copyAttributes(old.descriptor(), own);
    require(::fchmod(own, status.st_mode & 07777) == 0 && ::fsync(own) == 0);
}

void Successor::takeOver() {
    for (int attempt = 0; name_.empty(); ++attempt) {
        const std::string name =
            nativePath(target_).parent_path() /
            (".simfil-" + std::to_string(::getpid()) + '-' + std::to_string(attempt));
        const std::string nameless = "/proc/self/fd/" + std::to_string(file_.descriptor());
        if (::linkat(AT_FDCWD, nameless.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0)
            name_ = name;
        require(!name_.empty() || errno == EEXIST);
    }
    require(::rename(name_.c_str(), target_.c_str()) == 0);
    name_.clear();
}

} // namespace simfil::os
