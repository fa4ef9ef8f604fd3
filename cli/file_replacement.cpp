#include "cli/file_replacement.hpp"

#include "eval/base/error.hpp"
#include "system/folders.hpp"

namespace simfil::cli {
namespace {

constexpr std::size_t mostUnwrittenBytes = std::size_t{256} << 10;

} // namespace

FileReplacement::FileReplacement(const std::string& path) : name_(path) {
    const os::FileKind kind = os::factsOf(path).kind;
    if (path == "-" || kind == os::FileKind::Folder || kind == os::FileKind::Other)
        fail<Fault::Usage>("cannot edit '{}' in place, since it is no regular file", path);
    try {
        target_ = os::textOfPath(std::filesystem::canonical(os::nativePath(path)));
        source_ = os::File::openForReading(target_);
        version_ = source_.version();
    } catch (const std::system_error& error) {
        fail<Fault::Usage>("cannot open '{}': {}", path, error.code().message());
    }
}

std::size_t FileReplacement::read(std::span<char> buffer) const {
    try {
        return source_.read(buffer);
    } catch (const std::system_error& error) {
        fail<Fault::Usage>("cannot read '{}': {}", name_, error.code().message());
    }
}

void FileReplacement::write(std::string_view bytes) {
    if (pending_.append(bytes).size() >= mostUnwrittenBytes) flush();
}

template <typename Work>
void FileReplacement::writing(const Work& work) {
    if (version_.nameCount > 1) {
        fail<Fault::Usage>("cannot edit '{}' in place, since its other hard links would keep the "
                           "old content; edit a copy",
                           name_);
    }
    try {
        work(successor_ ? *successor_ : successor_.emplace(target_));
    } catch (const std::system_error& error) {
        fail<Fault::Usage>("cannot write '{}': {}; it stays as it was", name_,
                           error.code().message());
    }
}

void FileReplacement::flush() {
    writing([&](const os::Successor& successor) { successor.file().write(pending_); });
    pending_.clear();
}

void FileReplacement::commit() {
    flush();
    writing([&](os::Successor& successor) {
        successor.complete(source_);
        if (os::factsOf(target_).kind != os::FileKind::Regular ||
            os::File::openForReading(target_).version() != version_)
            fail<Fault::Usage>("'{}' changed while it was being edited, so the edit is not written",
                               name_);
        source_ = {};
        successor.takeOver();
    });
}

} // namespace simfil::cli
