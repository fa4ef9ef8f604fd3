#include "eval/files/file_source.hpp"

#include "system/file.hpp"
#include "system/folders.hpp"
#include "text/utf8.hpp"

#include <system_error>

namespace simfil {
namespace {

os::File openOrExplain(const std::string& path) {
    try {
        const bool isStandardInput = path == "-" && os::factsOf(path).kind == os::FileKind::Missing;
        return isStandardInput ? os::File::duplicateOf(os::Stream::Input)
                               : os::File::openForReading(path);
    } catch (const std::system_error& error) {
        const std::string_view start = trimAsciiSpace(path).substr(0, 1);
        throw Error(
            Fault::Usage,
            fmt::format("cannot open '{}': {}{}", excerpt(path, 300), error.code().message(),
                        start == "~" ? "; only a shell expands ~, so write the path in full" : ""),
            start == "{" || start == "[" ? Remedy::GivePath : Remedy::None);
    }
}

/// A file that is read to its end, and must not shrink meanwhile.
class SourceFile {
public:
    explicit SourceFile(const std::string& path)
        : file_(openOrExplain(path)), sizeAtFirst_(regularSize()) {}

    [[nodiscard]] std::size_t read(const Session& session, std::span<char> buffer) {
        constexpr std::chrono::milliseconds betweenChecks(20);
        try {
            std::optional<std::size_t> count;
            while (!count) {
                session.checkInterrupt();
                count = file_.readWithin(buffer, betweenChecks);
            }
            // That happens when a log is rotated by copying and truncating it.
            if (*count == 0 && sizeAtFirst_ > 0 && bytesRead_ != sizeAtFirst_ &&
                regularSize() < std::max(sizeAtFirst_, file_.position().value_or(0)))
                fail<Fault::Usage>("the file shrank while it was being read");
            bytesRead_ += *count;
            return *count;
        } catch (const std::system_error& error) {
            throw Error(Fault::Usage, error.code().message());
        }
    }

    void seek(std::int64_t offset) {
        const std::int64_t place =
            offset < 0 ? static_cast<std::int64_t>(sizeAtFirst_) + offset : offset;
        file_.moveTo(bytesRead_ = static_cast<std::uint64_t>(std::max<std::int64_t>(place, 0)));
    }

private:
    /// It is zero for anything but a regular file.
    [[nodiscard]] std::uint64_t regularSize() const {
        return file_.isRegular() ? file_.version().size : 0;
    }

    os::File file_;
    std::uint64_t sizeAtFirst_;
    std::uint64_t bytesRead_ = 0;
};

} // namespace

std::optional<std::size_t> regularFileSize(const std::string& path) {
    const os::FileFacts facts = os::factsOf(path);
    return facts.kind == os::FileKind::Regular ? std::optional<std::size_t>(facts.size)
                                               : std::nullopt;
}

ByteSource reopenFileSource(Session& session, const std::string& path, std::int64_t offset) {
    if (!regularFileSize(path)) return nullptr;
    auto file = std::make_shared<SourceFile>(path);
    file->seek(offset);
    return [&session, file](std::span<char> buffer) { return file->read(session, buffer); };
}

ByteSource openFileSource(Session& session, const std::string& path) {
    return [&session, file = std::make_shared<SourceFile>(path)](std::span<char> buffer) {
        return file->read(session, buffer);
    };
}

} // namespace simfil
