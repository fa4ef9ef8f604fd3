#include "sql/tables/file_rows.hpp"

#include "eval/files/file_list.hpp"

namespace simfil::sql {

void FileRows::wantOption(sqlite3_value* format) {
    options_.format = format == nullptr || isNull(format)
                          ? std::nullopt
                          : std::optional(formatNamed(bytesOf(format)));
}

void FileRows::argument(std::size_t index, const Result& result) {
    constexpr std::size_t formatColumn = 2 + maxParameters;
    if (index == formatColumn) return result.text(nameOf(latestFormat_));
    // As NULL, a condition on it under OR would silently match nothing.
    if (index == 1)
        fail<Fault::Usage>("{}() has no query here; give it in the call, not under OR", name_);
}

bool FileRows::prepare(SqlArguments arguments) {
    if (connection_.session().limits().files == 0)
        fail<Fault::Usage>(
            "{}() cannot open files, since the limit 'files' is 0 on this connection", name_);
    endScan();
    return !isNull(arguments[0]) && (arguments.size() == 1 || !isNull(arguments[1]));
}

Query& FileRows::leaseQuery(SqlArguments arguments) {
    Query& query = lease_.emplace(connection_, bytesOf(arguments[1])).query();
    query.bind(arguments.subspan(2));
    return query;
}

void FileRows::startScan(sqlite3_value* path, RecordTask task) {
    options_.longestRecord =
        static_cast<std::size_t>(sqlite3_limit(connection_.db(), SQLITE_LIMIT_LENGTH, -1));
    Session& session = connection_.session();
    scan_.reset(new FileScan(session, {listFiles(session, std::string(bytesOf(path))), options_},
                             std::move(task)));
}

const Batch* FileRows::nextBatch() {
    if (batch_ != nullptr && batch_->failure) std::rethrow_exception(batch_->failure);
    batch_ = scan_->next();
    if (batch_ != nullptr) latestFormat_ = batch_->format;
    return batch_;
}

void FileRows::endScan() {
    batch_ = nullptr;
    scan_.reset();
}

} // namespace simfil::sql
