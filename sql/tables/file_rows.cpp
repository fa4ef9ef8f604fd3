#include "sql/tables/file_rows.hpp"

#include "sql/binding/virtual_table.hpp"

namespace simfil::sql {

void FileRows::wantOptions(SqlArguments values) {
    options_ = fileOptionsFrom(connection_.session(), values);
    optionValues_.clear();
    for (sqlite3_value* value : values)
        optionValues_.push_back(value != nullptr ? copyOf(value) : OwnedValue());
}

void FileRows::argument(std::size_t index, const Result& result) {
    if (index == firstOption) return result.text(nameOf(latestFormat_));
    if (index > firstOption) {
        if (const OwnedValue& value = optionValues_[index - firstOption])
            return result.copy(value.get());
        fail<Fault::Usage>(
            "simfil_{} is an option of {}(); give it with = in WHERE, and not under OR",
            fileOptionNames[index - firstOption], name_);
    }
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
    options_.reading.longestRecord =
        static_cast<std::size_t>(sqlite3_limit(connection_.db(), SQLITE_LIMIT_LENGTH, -1));
    Session& session = connection_.session();
    scan_.reset(new FileScan(
        session,
        {listFiles(session, std::string(bytesOf(path)), options_.choice), options_.reading},
        std::move(task)));
}

const Batch* FileRows::nextBatch() {
    if (batch_ != nullptr && batch_->failure &&
        (onDamage() == OnDamage::Stop || !batch_->isFileAtFault))
        std::rethrow_exception(batch_->failure);
    batch_ = scan_->next();
    if (batch_ == nullptr) {
        omissions_.finish(options_.reading.records);
        return nullptr;
    }
    latestFormat_ = batch_->format;
    omissions_.add(*batch_, onDamage() == OnDamage::Skip && batch_->isFileAtFault);
    return batch_;
}

void FileRows::endScan() noexcept {
    batch_ = nullptr;
    scan_.reset();
    try {
        if (const auto summary =
                std::exchange(omissions_, {})
                    .summary("simfil_format = 'log' reads JSON that has text around it"))
            sqlite3_log(SQLITE_WARNING, "simfil: %s", summary->c_str());
    } catch (const std::bad_alloc&) {
        // Without memory for the warning, the rows are still right.
        return;
    }
}

} // namespace simfil::sql
