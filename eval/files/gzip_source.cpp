#include "eval/files/gzip_source.hpp"

#include "eval/base/error.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>

namespace simfil {
namespace {

class Gunzip {
public:
    explicit Gunzip(ByteSource source)
        : source_(std::move(source)), buffer_(std::size_t{64} << 10, '\0') {
        constexpr int withGzipHeader = MAX_WBITS + 16;
        if (inflateInit2(&stream_, withGzipHeader) != Z_OK) throw std::bad_alloc();
    }
    Gunzip(const Gunzip&) = delete;
    Gunzip& operator=(const Gunzip&) = delete;
    ~Gunzip() { inflateEnd(&stream_); }

    std::size_t read(std::span<char> out) {
        if (!isPacked_) isPacked_ = startsLikeGzip();
        if (*isPacked_) return unpack(out);
        if (pending_.empty()) return source_(out);
        const std::size_t count = pending_.copy(out.data(), out.size());
        pending_.remove_prefix(count);
        return count;
    }

private:
    bool startsLikeGzip() {
        std::size_t size = source_(buffer_);
        if (size == 1) size += source_(std::span(buffer_).subspan(1));
        pending_ = {buffer_.data(), size};
        return pending_.starts_with("\x1F\x8B");
    }

    std::size_t unpack(std::span<char> out) {
        stream_.next_out = reinterpret_cast<Bytef*>(out.data());
        stream_.avail_out = static_cast<uInt>(out.size());
        while (stream_.avail_out == out.size()) {
            if (pending_.empty()) pending_ = {buffer_.data(), source_(buffer_)};
            if (pending_.empty() && isBetweenMembers_) break;
            if (pending_.empty()) fail<Fault::Document>("the gzip data is cut off before its end");
            if (isBetweenMembers_ && !beginsAnotherMember()) continue;
            stream_.next_in = reinterpret_cast<const Bytef*>(pending_.begin());
            stream_.avail_in = static_cast<uInt>(pending_.size());
            const int code = inflate(&stream_, Z_NO_FLUSH);
            pending_.remove_prefix(pending_.size() - stream_.avail_in);
            if (code == Z_MEM_ERROR) throw std::bad_alloc();
            if (code != Z_OK && code != Z_STREAM_END) {
                fail<Fault::Document>("the gzip data is damaged");
            }
            isBetweenMembers_ = code == Z_STREAM_END;
        }
        return out.size() - stream_.avail_out;
    }

    /// Zeros between members are padding.
    bool beginsAnotherMember() {
        pending_.remove_prefix(std::min(pending_.find_first_not_of('\0'), pending_.size()));
        if (pending_.empty()) return false;
        if (pending_[0] != '\x1F') {
            fail<Fault::Document>("other data follows the end of the gzip data");
        }
        return inflateReset(&stream_) == Z_OK;
    }

    ByteSource source_;
    std::string buffer_;
    std::string_view pending_;
    std::optional<bool> isPacked_;
    bool isBetweenMembers_ = false;
    z_stream stream_{};
};

} // namespace

ByteSource unpackedIfGzip(ByteSource source) {
    return [gunzip = std::make_shared<Gunzip>(std::move(source))](std::span<char> out) {
        return gunzip->read(out);
    };
}

} // namespace simfil
