#include "eval/files/unpacking.hpp"

#include "eval/base/error.hpp"
#include "eval/files/decoders.hpp"

namespace simfil {

namespace {

constexpr std::size_t packedBlockSize = std::size_t{64} << 10;
constexpr std::size_t longestSignature = 5;

} // namespace

UnpackedSource::UnpackedSource(ByteSource source, std::size_t memory)
    : source_(std::move(source)), memory_(memory),
      buffer_(std::make_unique_for_overwrite<char[]>(packedBlockSize)) {}

UnpackedSource::~UnpackedSource() = default;

void UnpackedSource::begin() {
    hasBegun_ = true;
    std::size_t size = 0;
    for (std::size_t count = 1; count > 0 && size < longestSignature; size += count) {
        count = source_({buffer_.get() + size, packedBlockSize - size});
    }
    pending_ = {buffer_.get(), size};
    decoder_ = Decoder::forStart(pending_, memory_);
}

std::size_t UnpackedSource::read(std::span<char> out) {
    if (!hasBegun_) begin();
    if (decoder_) return unpack(out);
    if (pending_.empty()) return source_(out);
    const std::size_t count = pending_.copy(out.data(), out.size());
    pending_.remove_prefix(count);
    return count;
}

std::size_t UnpackedSource::unpack(std::span<char> out) {
    std::span<char> room = out;
    for (bool needsInput = false; room.size() == out.size(); needsInput = true) {
        // A decoder may hold output back although it has taken all input.
        if (pending_.empty() && (needsInput || isBetweenStreams_)) {
            pending_ = {buffer_.get(), source_({buffer_.get(), packedBlockSize})};
            if (pending_.empty() && isBetweenStreams_) break;
            if (pending_.empty())
                fail<Fault::Document>("the {} data is cut off before its end", decoder_->format());
        }
        if (isBetweenStreams_ && !beginsAnotherStream()) continue;
        const std::size_t before = pending_.size();
        isBetweenStreams_ = decoder_->decode(pending_, room);
        packedBytes_ += before - pending_.size();
    }
    unpackedBytes_ += out.size() - room.size();
    return out.size() - room.size();
}

/// Zeros between streams are padding, and blanks are what an editor or `echo` leaves.
bool UnpackedSource::beginsAnotherStream() {
    pending_.remove_prefix(
        std::min(pending_.find_first_not_of(std::string_view("\0 \t\r\n", 5)), pending_.size()));
    if (pending_.empty()) return false;
    if (!decoder_->mayStartStream(pending_[0]))
        fail<Fault::Document>("other data follows the end of the {} data", decoder_->format());
    decoder_->restart();
    return true;
}

} // namespace simfil
