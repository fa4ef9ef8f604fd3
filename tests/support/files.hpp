#pragma once

#include "eval/files/file_scan.hpp"

namespace simfil {

/// What a scan of files that are held in memory gives.
struct Reading {
    struct Row {
        std::size_t file;
        std::size_t line;
        std::string text;
        bool operator==(const Row&) const = default;
    };

    FileFormat format = FileFormat::Document;
    std::vector<Row> rows;
    std::string error;
};

/// Each file arrives `step` bytes at a time.
inline Reading readFiles(Session& session, const std::vector<std::string>& contents,
                         const ReadOptions& options, std::size_t step,
                         std::optional<RecordQuery> query = std::nullopt) {
    std::vector<std::string> names;
    while (names.size() < contents.size()) names.push_back(std::to_string(names.size()));
    const auto open = [&](Session&, const std::string& name) -> ByteSource {
        return [rest = std::string_view(contents[std::stoul(name)]),
                step](std::span<char> buffer) mutable {
            const std::size_t count = rest.copy(buffer.data(), std::min(step, buffer.size()));
            rest.remove_prefix(count);
            return count;
        };
    };
    Reading reading;
    try {
        FileScan scan(session, names, options, std::move(query), open);
        while (const Batch* batch = scan.next()) {
            reading.format = batch->format;
            for (const Record& row : batch->rows)
                reading.rows.push_back({batch->file, row.line, std::string(batch->textOf(row))});
            if (batch->failure) std::rethrow_exception(batch->failure);
        }
    } catch (const Error& error) {
        reading.error = error.what();
    }
    return reading;
}

} // namespace simfil
