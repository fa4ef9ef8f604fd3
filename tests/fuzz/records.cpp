#include "fuzz/harness.hpp"
#include "support/files.hpp"

using namespace simfil;

void fuzzOne(std::string_view bytes) {
    const auto check = [&](const ReadOptions& options, std::size_t step = 7) {
        Reading reading = readFiles(fuzzSession(), {std::string(bytes)}, options, step);
        require(findInvalidUtf8(reading.error) == std::string_view::npos);
        require(reading.rows.size() <= bytes.size() + 1);
        require(std::ranges::is_sorted(reading.rows, {}, &Reading::Row::line));
        return reading;
    };
    check({std::nullopt, 1 << 20, 24, 64});
    check({std::nullopt, 1 << 20, ReadOptions().lookahead, 64, OnDamage::Rows});
    for (const FileFormat format : {FileFormat::Yaml, FileFormat::Toml})
        check({format, 1 << 20, 24, 64});
    for (const RecordPath& path : {RecordPath{}, RecordPath{"a"}})
        check({std::nullopt, 1 << 20, 24, 64, OnDamage::Rows, path});
    // Where a log is cut into batches changes none of its records.
    const Reading inPieces = check({FileFormat::Log, 1 << 20, 24, 1}, 1);
    require(inPieces.rows == check({FileFormat::Log, 1 << 20, 24, 1 << 20}, 1 << 20).rows ||
            !inPieces.error.empty());
}
