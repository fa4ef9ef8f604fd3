#pragma once

#include "eval/files/file_scan.hpp"
#include "eval/files/omissions.hpp"
#include "sql/tables/file_options.hpp"

namespace simfil::sql {

/// What the tables that read files share: their hidden options, their limits and their scan.
///
/// `scan_` is null before `startScan` and after `endScan`. `batch_` is the scan's latest batch, and
/// is null before the first, after the last, and without a scan.
class FileRows : public Rows {
public:
    FileRows(Connection& connection, std::string_view name)
        : connection_(connection), name_(name) {}

    void wantOptions(SqlArguments values) override;
    void argument(std::size_t index, const Result& result) override;

protected:
    /// Ends the last scan. Gives false if the path or the query is NULL, so that there are no rows.
    bool prepare(SqlArguments arguments);
    /// The query among the arguments, with its parameters bound. It lasts until the next start.
    Query& leaseQuery(SqlArguments arguments);
    void startScan(sqlite3_value* path, RecordTask task);
    /// Gives null at the end. It throws the failure of the batch before, unless the options pass
    /// over that.
    const Batch* nextBatch();
    /// The threads must end before anything that their task refers to does. It writes what was
    /// passed over to SQLite's log.
    void endScan() noexcept;

    [[nodiscard]] Connection& connection() const { return connection_; }
    [[nodiscard]] OnDamage onDamage() const { return options_.reading.onDamage; }
    /// Gives null before the first.
    [[nodiscard]] const Batch* batch() const { return batch_; }
    [[nodiscard]] bool hasThreads() const { return scan_ && scan_->isShared(); }

private:
    Connection& connection_;
    std::string_view name_;
    FileOptions options_;
    /// These are kept as they were given, for SQLite to read back.
    std::vector<OwnedValue> optionValues_;
    Omissions omissions_;
    /// It holds the parameters, so it outlasts the scan.
    std::optional<Connection::Lease> lease_;
    std::unique_ptr<FileScan, FileScan::End> scan_;
    const Batch* batch_ = nullptr;
    FileFormat latestFormat_ = FileFormat::Document;
};

} // namespace simfil::sql
