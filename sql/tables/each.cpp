// SELECT e.key, e.value, e.type, e.fullkey FROM roads, simfil_each(doc, '**.speed') e
#include "sql/tables/document_rows.hpp"
#include "sql/tables/tables.hpp"
#include "sql/tables/value_columns.hpp"

namespace simfil::sql {
namespace {

/// The cursor of simfil_each.
class EachRows final : public DocumentRows {
public:
    using DocumentRows::DocumentRows;

    bool start(SqlArguments arguments) override {
        if (isNull(arguments[1])) return false;
        const bool hasDocument =
            startQuery(bytesOf(arguments[1]), arguments[0], arguments.subspan(2));
        queryAsGiven_ = hostValueOf(arguments[1]);
        queryAsGiven_.bytes = query().program().source;
        return hasDocument;
    }

    void column(int index, const Result& result) override {
        giveValueColumn(query().machine().context(), value(), index, result);
    }

    void argument(std::size_t index, const Result& result) override {
        result.hostValue(index == 0   ? document()
                         : index == 1 ? queryAsGiven_
                                      : parameter(index - 2));
    }

private:
    HostValue queryAsGiven_;
};

} // namespace

std::unique_ptr<Rows> openEach(Connection& connection) {
    return std::make_unique<EachRows>(connection);
}

} // namespace simfil::sql
