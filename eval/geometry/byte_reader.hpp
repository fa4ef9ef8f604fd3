#pragma once

#include "eval/base/error.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace simfil {

/// Reads numbers of either byte order from a geometry blob, never past its end.
class ByteReader {
public:
    ByteReader(std::string_view bytes, Fault fault) : bytes_(bytes), fault_(fault) {}

    [[nodiscard]] std::size_t remaining() const { return bytes_.size() - offset_; }
    void setLittleEndian(bool isLittle) {
        swaps_ = isLittle != (std::endian::native == std::endian::little);
    }

    void skip(std::size_t count) {
        if (count > remaining()) refuse("it is truncated");
        offset_ += count;
    }

    template <typename T>
    T read() {
        std::array<char, sizeof(T)> raw{};
        skip(raw.size());
        std::copy_n(bytes_.data() + offset_ - raw.size(), raw.size(), raw.begin());
        if (swaps_) std::ranges::reverse(raw);
        return std::bit_cast<T>(raw);
    }

    /// A count of items of at least that size, which the rest of the blob must have room for.
    std::size_t readCount(std::size_t itemSize) {
        const std::size_t count = read<std::uint32_t>();
        if (count > remaining() / itemSize) {
            refuse(fmt::format("it is truncated, or its count of {} is false", count));
        }
        return count;
    }

    [[noreturn]] void refuse(std::string_view cause) const {
        throw Error(fault_, fmt::format("malformed geometry blob: {}, at byte {} of {}", cause,
                                        offset_, bytes_.size()));
    }

private:
    std::string_view bytes_;
    Fault fault_;
    std::size_t offset_ = 0;
    bool swaps_ = false;
};

} // namespace simfil
