#include "eval/records/file_source.hpp"

#include "eval/runtime/error.hpp"
#include "parser/utf8.hpp"

#include <zlib.h>

#include <memory>
#include <system_error>

namespace simfil {
namespace {

std::size_t readSome(gzFile file, std::span<char> buffer) {
    const int count = gzread(file, buffer.data(), static_cast<unsigned>(buffer.size()));
    if (count > 0) return static_cast<std::size_t>(count);
    const int systemError = errno;
    int code = Z_OK;
    gzerror(file, &code);
    if (code == Z_MEM_ERROR) throw std::bad_alloc();
    if (code == Z_ERRNO) throw Error(Fault::Usage, std::generic_category().message(systemError));
    if (code == Z_BUF_ERROR) fail<Fault::Document>("the gzip data is cut off before its end");
    if (code != Z_OK) fail<Fault::Document>("the gzip data is damaged");
    return 0;
}

} // namespace

ByteSource openFileSource(const std::string& path) {
    const std::string_view start = trimAsciiSpace(path).substr(0, 1);
    errno = ENOENT;
    // The mode's "e" keeps the file from a host's child processes.
    gzFile opened = path.find('\0') == std::string::npos ? gzopen(path.c_str(), "rbe") : nullptr;
    if (opened == nullptr) {
        const std::string cause = std::generic_category().message(errno);
        const std::string_view advice =
            start == "{" || start == "[" ? "; simfil_read takes the path of a file, not its content"
            : start == "~"               ? "; only a shell expands ~, so write the path in full"
                                         : "";
        fail<Fault::Usage>("cannot open '{}': {}{}", excerpt(path, 300), cause, advice);
    }
    const std::shared_ptr<gzFile_s> file(opened, gzclose_r);
    gzbuffer(opened, 1U << 16);
    return [file](std::span<char> buffer) { return readSome(file.get(), buffer); };
}

} // namespace simfil
