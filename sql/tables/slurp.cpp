// SELECT value FROM simfil_slurp('logs/', 'quantile(*{path == $1}.ms, 0.95)', '/ships')
#include "eval/slurp/slurp.hpp"
#include "sql/tables/file_rows.hpp"
#include "sql/tables/tables.hpp"
#include "sql/tables/value_columns.hpp"

namespace simfil::sql {
namespace {

/// A row for each value of a query on the array of all records.
class SlurpRows final : public FileRows {
public:
    explicit SlurpRows(Connection& connection) : FileRows(connection, "simfil_slurp") {}
    SlurpRows(const SlurpRows&) = delete;
    SlurpRows& operator=(const SlurpRows&) = delete;
    ~SlurpRows() override { endScan(); }

    void setColumnsNeeded(std::bitset<4> columns) override {
        placeUse_ =
            columns[KeyOfValue] || columns[FullKeyOfValue] ? PlaceUse::Position : PlaceUse::None;
    }

    bool start(SqlArguments arguments) override {
        if (!prepare(arguments)) return false;
        if (onDamage() == OnDamage::Rows)
            fail<Fault::Usage>("simfil_slurp() takes simfil_errors = 'skip'; simfil_read() gives "
                               "bad records as rows");
        slurp_.reset();
        slurp_ = std::make_unique<Slurp>(
            connection().session(), leaseQuery(arguments).asText(arguments.size() - 2), placeUse_);
        startScan(arguments[0], slurp_->task());
        return true;
    }

    bool next() override {
        return slurp_->next([this] { return nextBatch(); }, value_);
    }

    void column(int index, const Result& result) override {
        giveValueColumn(slurp_->context(), value_, index, result);
    }

private:
    PlaceUse placeUse_ = PlaceUse::Position;
    std::unique_ptr<Slurp> slurp_;
    Value value_;
};

} // namespace

std::unique_ptr<Rows> openSlurp(Connection& connection) {
    return std::make_unique<SlurpRows>(connection);
}

} // namespace simfil::sql
