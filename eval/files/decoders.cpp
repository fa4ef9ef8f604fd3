#include "eval/files/decoders.hpp"

#include "eval/base/limits.hpp"

#include <isa-l/igzip_lib.h>
#include <lzma.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <bit>

namespace simfil {

namespace {

[[noreturn]] void failPacking(std::string_view format) {
    fail<Fault::Document>("the {} data is damaged", format);
}

/// Unpacks gzip with ISA-L, which is about three times as fast as zlib.
class GzipDecoder final : public UnpackedSource::Decoder {
public:
    GzipDecoder() {
        isal_inflate_init(&state_);
        restart();
    }

    [[nodiscard]] std::string_view format() const override { return "gzip"; }
    [[nodiscard]] bool mayStartStream(char first) const override { return first == '\x1F'; }

    void restart() override {
        isal_inflate_reset(&state_);
        state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
        isal_gzip_header_init(&header_);
        hasHeader_ = false;
    }

    bool decode(std::string_view& in, std::span<char>& room) override {
        state_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(in.data()));
        state_.avail_in = static_cast<std::uint32_t>(in.size());
        state_.next_out = reinterpret_cast<std::uint8_t*>(room.data());
        state_.avail_out = static_cast<std::uint32_t>(room.size());
        // Left to itself, it forgets a header that is split between two reads.
        const int status =
            hasHeader_ ? isal_inflate(&state_) : isal_read_gzip_header(&state_, &header_);
        if (status < 0 || status > ISAL_END_INPUT) failPacking(format());
        hasHeader_ = hasHeader_ || status == ISAL_DECOMP_OK;
        in.remove_prefix(in.size() - state_.avail_in);
        room = room.last(state_.avail_out);
        return state_.block_state == ISAL_BLOCK_FINISH;
    }

private:
    inflate_state state_;
    isal_gzip_header header_{};
    bool hasHeader_ = false;
};

/// Unpacks Zstandard, with a window that fits the memory limit.
class ZstdDecoder final : public UnpackedSource::Decoder {
public:
    explicit ZstdDecoder(std::size_t memory) : memory_(memory) {
        if (!context_) throw std::bad_alloc();
        const ZSTD_bounds bounds = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax);
        ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax,
                               std::clamp(static_cast<int>(std::bit_width(memory)) - 1,
                                          bounds.lowerBound, bounds.upperBound));
    }

    [[nodiscard]] std::string_view format() const override { return "Zstandard"; }
    [[nodiscard]] bool mayStartStream(char first) const override {
        return first == '\x28' || (first & 0xF0) == 0x50;
    }
    void restart() override {}

    bool decode(std::string_view& in, std::span<char>& room) override {
        ZSTD_inBuffer input{in.data(), in.size(), 0};
        ZSTD_outBuffer output{room.data(), room.size(), 0};
        const std::size_t status = ZSTD_decompressStream(context_.get(), &output, &input);
        if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) throw std::bad_alloc();
        if (ZSTD_getErrorCode(status) == ZSTD_error_frameParameter_windowTooLarge) {
            fail<Fault::Limit, Remedy::RaiseMemory>(
                "the Zstandard data was packed with a window that is larger than the memory limit "
                "of {} bytes, as by zstd --long",
                memory_);
        }
        if (ZSTD_getErrorCode(status) == ZSTD_error_dictionary_wrong)
            fail<Fault::Document>("the Zstandard data needs a dictionary; unpack it first, as with "
                                  "zstd -d -D DICTIONARY");
        if (ZSTD_isError(status) != 0) failPacking(format());
        in.remove_prefix(input.pos);
        room = room.subspan(output.pos);
        return status == 0;
    }

private:
    std::size_t memory_;
    std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(),
                                                                     ZSTD_freeDCtx};
};

/// Unpacks xz within the memory limit.
class XzDecoder final : public UnpackedSource::Decoder {
public:
    explicit XzDecoder(std::size_t memory) : memory_(memory) { restart(); }
    ~XzDecoder() override { lzma_end(&stream_); }

    [[nodiscard]] std::string_view format() const override { return "xz"; }
    [[nodiscard]] bool mayStartStream(char first) const override { return first == '\xFD'; }

    void restart() override {
        if (lzma_stream_decoder(&stream_, memory_, 0) != LZMA_OK) throw std::bad_alloc();
    }

    bool decode(std::string_view& in, std::span<char>& room) override {
        stream_.next_in = reinterpret_cast<const std::uint8_t*>(in.data());
        stream_.avail_in = in.size();
        stream_.next_out = reinterpret_cast<std::uint8_t*>(room.data());
        stream_.avail_out = room.size();
        const lzma_ret status = lzma_code(&stream_, LZMA_RUN);
        if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
        if (status == LZMA_MEMLIMIT_ERROR) failMemoryLimit(memory_);
        if (status != LZMA_OK && status != LZMA_STREAM_END && status != LZMA_BUF_ERROR)
            failPacking(format());
        in.remove_prefix(in.size() - stream_.avail_in);
        room = room.last(stream_.avail_out);
        return status == LZMA_STREAM_END;
    }

private:
    std::size_t memory_;
    lzma_stream stream_{};
};

} // namespace

std::unique_ptr<UnpackedSource::Decoder> UnpackedSource::Decoder::forStart(std::string_view start,
                                                                           std::size_t memory) {
    if (start.starts_with("\x1F\x8B")) return std::make_unique<GzipDecoder>();
    if (start.starts_with("\xFD\x37zXZ")) return std::make_unique<XzDecoder>(memory);
    const bool isSkippableFrame =
        start.size() >= 4 && (start[0] & 0xF0) == 0x50 && start.substr(1, 3) == "\x2A\x4D\x18";
    if (start.starts_with("\x28\xB5\x2F\xFD") || isSkippableFrame)
        return std::make_unique<ZstdDecoder>(memory);
    return nullptr;
}

std::string describePackingLibraries() {
    return fmt::format("zstd: {}\nliblzma: {}", ZSTD_versionString(), lzma_version_string());
}

} // namespace simfil
