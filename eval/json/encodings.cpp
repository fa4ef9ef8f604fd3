#include "eval/json/encodings.hpp"

#include "text/utf8.hpp"

#include <array>

namespace simfil {

DetectedEncoding detectEncoding(std::string_view start) {
    if (start.starts_with("\xEF\xBB\xBF")) return {Encoding::Utf8, 3};
    if (start.starts_with("\xFF\xFE")) return {Encoding::Utf16Little, 2};
    if (start.starts_with("\xFE\xFF")) return {Encoding::Utf16Big, 2};
    if (start.size() < 2 || (start[0] == 0) == (start[1] == 0)) return {};
    return {start[0] == 0 ? Encoding::Utf16Big : Encoding::Utf16Little, 0};
}

std::size_t appendUtf16AsUtf8(std::string& out, std::string_view bytes, Encoding encoding,
                              bool isEnd) {
    const std::size_t highByte = encoding == Encoding::Utf16Big ? 0 : 1;
    const auto unitAt = [&](std::size_t at) -> char32_t {
        return (char32_t{static_cast<unsigned char>(bytes[at + highByte])} << 8) |
               static_cast<unsigned char>(bytes[at + 1 - highByte]);
    };
    std::size_t at = 0;
    for (; at + 2 <= bytes.size(); at += 2) {
        char32_t codePoint = unitAt(at);
        if (isHighSurrogate(codePoint)) {
            const bool hasNext = at + 4 <= bytes.size();
            if (!hasNext && !isEnd) break;
            if (hasNext && isLowSurrogate(unitAt(at + 2))) {
                at += 2;
                codePoint = joinSurrogates(codePoint, unitAt(at));
            }
        }
        appendUtf8(out, codePoint);
    }
    return at;
}

std::optional<ForeignFormat> foreignFormatOf(std::string_view start) {
    using namespace std::string_view_literals;
    constexpr auto signatures = std::to_array<ForeignFormat>({
        {"\xFF\xFE\0\0"sv, "UTF-32 text; save it as UTF-8"},
        {"\0\0\xFE\xFF"sv, "UTF-32 text; save it as UTF-8"},
        {"\x1F\x8B"sv, "gzip data", Remedy::ReadAsFile},
        {"PK\x03\x04"sv, "a zip archive; unpack it first, as with unzip"},
        {"BZh"sv, "bzip2 data; unpack it first"},
        {"\xFD\x37zXZ"sv, "xz data", Remedy::ReadAsFile},
        {"\x28\xB5\x2F\xFD"sv, "Zstandard data", Remedy::ReadAsFile},
        {"PAR1"sv, "Parquet; DuckDB reads it, and can write it as JSON"},
        {"SQLite format 3"sv, "an SQLite database or GeoPackage", Remedy::OpenAsDatabase},
    });
    for (const ForeignFormat& format : signatures) {
        if (start.starts_with(format.signature)) return format;
    }
    constexpr std::size_t offsetOfTarSignature = 257;
    for (const std::string_view signature : {"ustar\0"sv, "ustar  \0"sv}) {
        if (start.substr(std::min(start.size(), offsetOfTarSignature)).starts_with(signature))
            return ForeignFormat{signature, "a tar archive; unpack it first, as with tar xf"};
    }
    return std::nullopt;
}

} // namespace simfil
