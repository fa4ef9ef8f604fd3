#pragma once

#include "eval/files/file_scan.hpp"

namespace simfil {

/// What a scan of files that are held in memory gives.
struct Reading {
    struct Row {
        std::size_t file;
        std::int64_t line;
        std::string text;
        bool operator==(const Row&) const = default;
    };

    FileFormat format = FileFormat::Document;
    std::vector<Row> rows;
    std::string error;
    /// How many lines gave no record.
    std::size_t passedOver = 0;
    std::vector<std::string> damage;
};

/// The contents as files that are named by their positions. Each arrives `step` bytes at a time.
inline FileSet filesInMemory(const std::vector<std::string>& contents, const ReadOptions& options,
                             std::size_t step) {
    std::vector<std::string> names;
    while (names.size() < contents.size()) names.push_back(std::to_string(names.size()));
    const auto open = [&contents, step](Session&, const std::string& name) -> ByteSource {
        return [rest = std::string_view(contents[std::stoul(name)]),
                step](std::span<char> buffer) mutable {
            const std::size_t count = rest.copy(buffer.data(), std::min(step, buffer.size()));
            rest.remove_prefix(count);
            return count;
        };
    };
    const auto reopen = [](Session&, const std::string&, std::int64_t) { return ByteSource(); };
    return {names, options, open, reopen,
            [&contents](const std::string& name) { return contents[std::stoul(name)].size(); }};
}

inline Reading readFiles(Session& session, const std::vector<std::string>& contents,
                         const ReadOptions& options, std::size_t step, RecordTask task = {}) {
    Reading reading;
    try {
        FileScan scan(session, filesInMemory(contents, options, step), std::move(task));
        while (const Batch* batch = scan.next()) {
            reading.format = batch->format;
            reading.passedOver += batch->passedOver.count;
            for (const Error& error : batch->damage) reading.damage.emplace_back(error.what());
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
