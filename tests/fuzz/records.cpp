#include "fuzz/harness.hpp"
#include "support/files.hpp"

using namespace simfil;

void fuzzOne(std::string_view bytes) {
    const auto check = [&](std::optional<FileFormat> format, std::size_t lookahead) {
        const Reading reading =
            readFiles(fuzzSession(), {std::string(bytes)}, {format, 1 << 20, lookahead, 64}, 7);
        require(findInvalidUtf8(reading.error) == std::string_view::npos);
        require(reading.rows.size() <= bytes.size() + 1);
        require(std::ranges::is_sorted(reading.rows, {}, &Reading::Row::line));
    };
    check(std::nullopt, 24);
    check(std::nullopt, ReadOptions().lookahead);
    for (const FileFormat format : {FileFormat::Log, FileFormat::Yaml, FileFormat::Toml})
        check(format, 24);
}
