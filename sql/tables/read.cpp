// SELECT doc, file, format, line FROM simfil_read('logs/**/*.jsonl.zst', 'level == $1', 'error')

#include "eval/files/file_list.hpp"
#include "eval/files/file_scan.hpp"
#include "eval/files/file_source.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {

namespace {

class ReadRows final : public Rows {
public:
    explicit ReadRows(Connection& connection) : connection_(connection) {}

    void wantOption(sqlite3_value* format) override {
        options_.format = format == nullptr || isNull(format)
                              ? std::nullopt
                              : std::optional(formatNamed(bytesOf(format)));
    }

    bool start(SqlArguments arguments) override {
        if (connection_.session().limits().files == 0)
            fail<Fault::Usage>(
                "simfil_read() cannot open files, since the limit 'files' is 0 on this connection");
        scan_.reset();
        batch_ = nullptr;
        if (isNull(arguments[0]) || (arguments.size() > 1 && isNull(arguments[1]))) return false;
        std::optional<RecordQuery> query =
            arguments.size() > 1 ? std::optional(queryOf(arguments.subspan(1))) : std::nullopt;
        options_.longestRecord =
            static_cast<std::size_t>(sqlite3_limit(connection_.db(), SQLITE_LIMIT_LENGTH, -1));
        Session& session = connection_.session();
        scan_.reset(new FileScan(session, listFiles(session, std::string(bytesOf(arguments[0]))),
                                 options_, std::move(query), openFileSource));
        return true;
    }

    bool next() override {
        for (++row_; batch_ == nullptr || row_ >= batch_->rows.size(); row_ = 0) {
            if (batch_ != nullptr && batch_->failure) raise(batch_->failure);
            batch_ = scan_->next();
            if (batch_ == nullptr) return false;
        }
        return true;
    }

    void column(int index, const Result& result) override {
        enum Column : std::uint8_t { DocColumn, FileColumn, FormatColumn };
        const Record& row = batch_->rows[row_];
        if (index == FileColumn) return result.text(scan_->nameOf(*batch_));
        if (index == FormatColumn) return result.text(nameOf(batch_->format));
        if (index != DocColumn) return result.count(row.line);
        switch (row.form) {
        case Record::Form::StrictJson: return result.json(batch_->textOf(row));
        case Record::Form::Text: return result.text(batch_->textOf(row));
        // As TEXT, such bytes would make Python fail before the row could be looked at.
        case Record::Form::Bytes: return result.blob(batch_->textOf(row));
        }
    }

    void argument(std::size_t index, const Result& result) override {
        constexpr std::size_t formatColumn = 2 + maxParameters;
        if (index == formatColumn) return result.text(nameOf(batch_->format));
        // As NULL, a condition on it under OR would silently match nothing.
        if (index == 1)
            fail<Fault::Usage>(
                "simfil_read() has no query here; give it in the call, not under OR");
    }

private:
    RecordQuery queryOf(SqlArguments arguments) {
        Query& query = lease_.emplace(connection_, bytesOf(arguments[0])).query();
        query.bind(arguments.subspan(1));
        RecordQuery wanted{query.program().source, {}, ByteFilter(query.plan())};
        for (std::size_t i = 0; i + 1 < arguments.size(); ++i)
            wanted.parameters.push_back(query.machine().parameter(i).source());
        return wanted;
    }

    [[noreturn]] void raise(const std::exception_ptr& failure) {
        try {
            std::rethrow_exception(failure);
        } catch (const Error& error) {
            if (!lease_) throw;
            throw lease_->query().shown(error);
        }
    }

    Connection& connection_;
    ReadOptions options_;
    /// It holds the parameters, so it outlasts the scan.
    std::optional<Connection::Lease> lease_;
    std::unique_ptr<FileScan, FileScan::End> scan_;
    const Batch* batch_ = nullptr;
    std::size_t row_ = 0;
};

} // namespace

std::unique_ptr<Rows> openRead(Connection& connection) {
    return std::make_unique<ReadRows>(connection);
}

} // namespace simfil::sql
