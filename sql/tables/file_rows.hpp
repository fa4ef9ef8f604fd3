#pragma once

#include "eval/files/file_scan.hpp"
#include "sql/binding/table.hpp"

namespace simfil::sql {

/// What the tables that read files share: their hidden options, their limits and their scan.
class FileRows : public Rows {
public:
    FileRows(Connection& connection, std::string_view name)
        : connection_(connection), name_(name) {}

    void wantOption(sqlite3_value* format) override;
    void argument(std::size_t index, const Result& result) override;

protected:
    /// Ends the last scan. False if the path or the query is NULL, so that there are no rows.
    bool prepare(SqlArguments arguments);
    /// The query among the arguments, with its parameters bound. It lasts until the next start.
    Query& leaseQuery(SqlArguments arguments);
    void startScan(sqlite3_value* path, RecordTask task);
    /// Null at the end. It throws the failure of the batch before.
    const Batch* nextBatch();
    /// The threads must end before anything that their task refers to does.
    void endScan();

    [[nodiscard]] Connection& connection() const { return connection_; }
    /// Null before the first.
    [[nodiscard]] const Batch* batch() const { return batch_; }
    [[nodiscard]] bool hasThreads() const { return scan_ && scan_->isShared(); }

private:
    Connection& connection_;
    std::string_view name_;
    ReadOptions options_;
    /// It holds the parameters, so it outlasts the scan.
    std::optional<Connection::Lease> lease_;
    std::unique_ptr<FileScan, FileScan::End> scan_;
    const Batch* batch_ = nullptr;
    FileFormat latestFormat_ = FileFormat::Document;
};

} // namespace simfil::sql
