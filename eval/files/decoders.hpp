#pragma once

#include "eval/files/unpacking.hpp"

namespace simfil {

/// Unpacks one format, such as gzip.
class UnpackedSource::Decoder {
public:
    Decoder() = default;
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;
    virtual ~Decoder() = default;

    /// Gives null unless the bytes start a stream of a known format.
    static std::unique_ptr<Decoder> forStart(std::string_view start, std::size_t memory);

    [[nodiscard]] virtual std::string_view format() const = 0;
    [[nodiscard]] virtual bool mayStartStream(char first) const = 0;
    virtual void restart() = 0;
    /// Takes some of the input, and fills the start of the room. Gives true once the stream has
    /// ended and all of it is out.
    virtual bool decode(std::string_view& in, std::span<char>& room) = 0;
};

std::string describePackingLibraries();

} // namespace simfil
