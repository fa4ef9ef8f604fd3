// The bytes of the stored format. Whatever is read back is checked, since anyone can have written
// it.

#pragma once

#include "eval/base/error.hpp"

#include <string>

namespace simfil::index {

inline constexpr std::int64_t formatVersion = 2;

/// The index's own number for one version of a row. Numbers only rise.
using RowNumber = std::uint64_t;
/// Stored numbers stay below this, so that sums of them cannot overflow.
inline constexpr std::uint64_t numberLimit = std::uint64_t{1} << 60;

[[noreturn, gnu::cold]] void failDamaged(std::string_view what);

/// Writes seven bits a byte, the lowest first.
inline void appendVarint(std::string& out, std::uint64_t number) {
    for (; number >= 0x80; number >>= 7) out += static_cast<char>(number | 0x80);
    out += static_cast<char>(number);
}

inline std::uint64_t takeVarint(std::string_view& bytes) {
    if (!bytes.empty() && static_cast<unsigned char>(bytes[0]) < 0x80) [[likely]] {
        const auto small = static_cast<unsigned char>(bytes[0]);
        bytes.remove_prefix(1);
        return small;
    }
    std::uint64_t number = 0;
    for (unsigned shift = 0; !bytes.empty() && shift < 63; shift += 7) {
        const auto byte = static_cast<unsigned char>(bytes[0]);
        bytes.remove_prefix(1);
        number |= std::uint64_t{byte & 0x7FU} << shift;
        if (byte < 0x80 && number < numberLimit) return number;
        if (byte < 0x80) break;
    }
    failDamaged("a number is malformed");
}

inline std::string_view takeBytes(std::string_view& bytes, std::uint64_t count) {
    if (count > bytes.size()) failDamaged("a length is false");
    const std::string_view taken = bytes.substr(0, count);
    bytes.remove_prefix(count);
    return taken;
}

void appendBigEndian(std::string& out, std::uint64_t number, unsigned width);

/// Gives the CRC-32, going on from `previous`.
std::uint32_t checksumOf(std::string_view bytes, std::uint32_t previous = 0);

/// Appends their big-endian CRC-32, which starts from the number of the place where they belong.
void seal(std::string& bytes, std::uint64_t place);
std::string_view unsealed(std::string_view bytes, std::uint64_t place);

} // namespace simfil::index
