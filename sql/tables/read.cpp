// SELECT doc, file, format, line FROM simfil_read('logs/**/*.jsonl.zst', 'level == $1', 'error')
#include "sql/binding/virtual_table.hpp"
#include "sql/host/advice.hpp"
#include "sql/tables/calls_ahead.hpp"
#include "sql/tables/file_rows.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {
namespace {

/// A row for each record of some files that matches.
class ReadRows final : public FileRows, private AnswerSource {
public:
    explicit ReadRows(Connection& connection) : FileRows(connection, "simfil_read") {}
    ReadRows(const ReadRows&) = delete;
    ReadRows& operator=(const ReadRows&) = delete;
    ~ReadRows() override {
        withdrawAnswers();
        endScan();
    }

    bool start(SqlArguments arguments) override {
        withdrawAnswers();
        if (!prepare(arguments)) return false;
        calls_ = {};
        RecordTask task;
        if (arguments.size() > 1) {
            Query& query = leaseQuery(arguments);
            task = matchingRecords(query.asText(arguments.size() - 2), ByteFilter(query.plan()));
        }
        task.begin = [this, choose = task.begin](Session& session) {
            return calls_.workAfter(choose ? choose(session) : nullptr, session);
        };
        startScan(arguments[0], std::move(task));
        return true;
    }

    bool next() override {
        withdrawAnswers();
        for (++row_; batch() == nullptr || row_ >= rowCount(); row_ = 0) {
            if (nextBatch() == nullptr) return false;
        }
        if (!hasThreads()) calls_.noteRow();
        return true;
    }

    void column(int index, const Result& result) override {
        enum Column : std::uint8_t { DocColumn, FileColumn, FormatColumn };
        if (index == FileColumn) return giveFileName(result);
        if (isOnFailure()) {
            if (const auto line = index > FormatColumn ? failure().line() : std::nullopt)
                result.integer(*line);
            return;
        }
        const Record& row = batch()->rows[row_];
        if (index == FormatColumn) return result.text(nameOf(batch()->format));
        if (index != DocColumn) return result.integer(row.line);
        if (row.isDocument()) connection().answerSource() = this;
        switch (row.form) {
        case Record::Form::StrictJson: return result.jsonInBuffer(batch()->textOf(row));
        case Record::Form::LooseJson:
        case Record::Form::Text: return result.text(batch()->textOf(row));
        // As TEXT, such bytes would make Python fail before the row could be looked at.
        case Record::Form::Bytes: return result.blob(batch()->textOf(row));
        }
    }

    void argument(std::size_t index, const Result& result) override {
        if (index < mostTableArguments) return FileRows::argument(index, result);
        // As NULL, it would silently take the place of an alias of that name in WHERE.
        if (onDamage() == OnDamage::Stop) {
            fail<Fault::Usage>("the column error of simfil_read() needs WHERE simfil_errors = "
                               "'rows'; if you mean an alias of your own, give that another name");
        }
        if (isOnFailure()) return result.text(messageOf(failure()));
        if (const std::size_t number = batch()->rows[row_].damage; number > 0)
            result.text(messageOf(batch()->damage[number - 1]));
    }

private:
    /// A bad file is a row after those of its last batch.
    [[nodiscard]] std::size_t rowCount() const {
        return batch()->rows.size() +
               (onDamage() == OnDamage::Rows && batch()->isFileAtFault ? 1 : 0);
    }
    [[nodiscard]] bool isOnFailure() const { return row_ == batch()->rows.size(); }
    [[nodiscard]] Error failure() const {
        try {
            std::rethrow_exception(batch()->failure);
        } catch (const Error& error) {
            return error;
        }
    }

    /// As a BLOB, a name that is not UTF-8 can be fetched, and passed back as a path.
    void giveFileName(const Result& result) const {
        const std::string_view name = batch()->fileName;
        findInvalidUtf8(name) == std::string_view::npos ? result.text(name) : result.blob(name);
    }

    void withdrawAnswers() {
        if (connection().answerSource() == this) connection().answerSource() = nullptr;
    }

    bool give(CallAnswer answer, Query& query, std::string_view document,
              const Result& result) override {
        const Record& row = batch()->rows[row_];
        if (document != batch()->textOf(row)) return false;
        if (!hasThreads()) {
            calls_.noteCall(answer, query);
            return false;
        }
        return !batch()->output.empty() &&
               calls_.give(answer, query, std::string_view(batch()->output).substr(row.output),
                           result);
    }

    CallsAhead calls_;
    std::size_t row_ = 0;
};

} // namespace

std::unique_ptr<Rows> openRead(Connection& connection) {
    return std::make_unique<ReadRows>(connection);
}

} // namespace simfil::sql
