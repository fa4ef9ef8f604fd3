// SELECT doc, file, format, line FROM simfil_read('roads.geojson.gz')
#include "eval/files/file_source.hpp"
#include "eval/files/gzip_source.hpp"
#include "eval/files/record_reader.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {
namespace {

class ReadRows final : public Rows {
public:
    explicit ReadRows(Connection& connection) : connection_(connection) {}

    bool start(SqlArguments arguments) override {
        reader_.reset();
        if (isNull(arguments[0])) return false;
        path_ = bytesOf(arguments[0]);
        const auto longest =
            static_cast<std::size_t>(sqlite3_limit(connection_.db(), SQLITE_LIMIT_LENGTH, -1));
        reader_ = std::make_unique<RecordReader>(
            connection_.session(), unpackedIfGzip(openFileSource(connection_.session(), path_)),
            longest);
        return true;
    }

    bool next() override {
        try {
            return reader_->next(record_);
        } catch (const Error& error) {
            throw error.within(fmt::format("cannot read '{}'", excerpt(path_, path_.size())));
        }
    }

    void column(int index, const Result& result) override {
        enum Column : std::uint8_t { DocColumn, FileColumn, FormatColumn };
        if (index == FileColumn) {
            result.text(path_);
        } else if (index == FormatColumn) {
            result.text(reader_->formatName());
        } else if (index != DocColumn) {
            result.count(record_.line);
        } else if (record_.isStrictJson) {
            result.json(record_.text);
        }
        // As TEXT, such bytes would make Python fail before the row could be looked at.
        else if (findInvalidUtf8(record_.text) != std::string_view::npos) {
            result.blob(record_.text);
        } else {
            result.text(record_.text);
        }
    }

private:
    Connection& connection_;
    std::string path_;
    std::unique_ptr<RecordReader> reader_;
    Record record_;
};

} // namespace

std::unique_ptr<Rows> openRead(Connection& connection) {
    return std::make_unique<ReadRows>(connection);
}

} // namespace simfil::sql
