#pragma once

#include "eval/files/byte_source.hpp"

#include <memory>
#include <string>

namespace simfil {

/// A source as it is, or unpacked if it is gzip, Zstandard or xz data.
///
/// The first read decides whether there is a `decoder_`. `pending_` is the part of `buffer_` that
/// has been read from the source, but neither decoded nor handed on.
class UnpackedSource {
public:
    /// A format's window may take `memory` bytes.
    UnpackedSource(ByteSource source, std::size_t memory);
    UnpackedSource(const UnpackedSource&) = delete;
    UnpackedSource& operator=(const UnpackedSource&) = delete;
    ~UnpackedSource();

    /// Reads as a ByteSource does.
    std::size_t read(std::span<char> out);

    [[nodiscard]] bool isPacked() const { return decoder_ != nullptr; }
    /// Tells whether it has grown by more than any real data does.
    [[nodiscard]] bool isImplausiblyPacked() const {
        return decoder_ && unpackedBytes_ / greatestPlausibleRatio > packedBytes_;
    }

    static constexpr std::size_t greatestPlausibleRatio = 250;

    /// One stream of a format. Streams may follow each other.
    class Decoder;

private:
    void begin();

    std::size_t unpack(std::span<char> out);
    bool beginsAnotherStream();

    ByteSource source_;
    std::size_t memory_;
    std::unique_ptr<char[]> buffer_;
    std::string_view pending_;
    std::unique_ptr<Decoder> decoder_;
    bool hasBegun_ = false;
    bool isBetweenStreams_ = false;
    std::size_t packedBytes_ = 0;
    std::size_t unpackedBytes_ = 0;
};

} // namespace simfil
