#include "eval/index/encoding.hpp"

#include <isa-l/crc.h>

namespace simfil::index {

namespace {

constexpr unsigned checksumWidth = 4;

std::string sealOf(std::string_view bytes, std::uint64_t place) {
    std::string checksum;
    appendBigEndian(checksum, checksumOf(bytes, static_cast<std::uint32_t>(place)), checksumWidth);
    return checksum;
}

} // namespace

void failDamaged(std::string_view what) { fail<Fault::Damage>("{}", what); }

void appendBigEndian(std::string& out, std::uint64_t number, unsigned width) {
    while (width-- > 0) out += static_cast<char>(number >> (8 * width));
}

std::uint32_t checksumOf(std::string_view bytes, std::uint32_t previous) {
    if (bytes.empty()) return previous;
    return crc32_gzip_refl(previous, reinterpret_cast<const unsigned char*>(bytes.data()),
                           bytes.size());
}

void seal(std::string& bytes, std::uint64_t place) { bytes += sealOf(bytes, place); }

std::string_view unsealed(std::string_view bytes, std::uint64_t place) {
    const std::string_view content = bytes.substr(0, bytes.size() - checksumWidth);
    if (bytes.size() <= checksumWidth || !bytes.ends_with(sealOf(content, place)))
        failDamaged("a checksum is wrong");
    return content;
}

} // namespace simfil::index
