// SELECT e.key, e.value, e.type, e.fullkey FROM roads, simfil_each(doc, '**.speed') e
#include "eval/documents/location.hpp"
#include "eval/operations/text.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {
namespace {

class EachRows final : public Rows {
public:
    explicit EachRows(Connection& connection) : connection_(connection) {}

    bool start(SqlArguments arguments) override {
        if (isNull(arguments[1])) return false;
        const std::string_view text = bytesOf(arguments[1]);
        if (query_ == nullptr || query_->program().source != text) {
            query_ = nullptr;
            query_ = &lease_.emplace(connection_, text).query();
        }
        queryAsGiven_ = hostValueOf(arguments[1]);
        queryAsGiven_.bytes = query_->program().source;
        parameterCount_ = arguments.size() - 2;
        query_->bind(arguments.subspan(2));
        document_ = hostValueOf(arguments[0]);
        const bool hasDocument =
            query_->start(query_->ownInput(), document_, Input::Lifetime::Copied);
        document_.bytes = query_->ownInput().bytes();
        return hasDocument;
    }

    bool next() override {
        query_->machine().renewBudget();
        return query_->next(value_);
    }

    void column(int index, const Result& result) override {
        enum Column : std::uint8_t { KeyColumn, ValueColumn, TypeColumn };
        Context& context = query_->machine().context();
        const Arena::Mark mark = context.arena.mark();
        if (index == ValueColumn) {
            result.value(context, value_);
        } else if (index == TypeColumn) {
            result.text(kindName(value_));
        } else {
            result.scalar(index == KeyColumn ? keyOf(context, value_) : pathOf(context, value_));
        }
        context.arena.rewind(mark);
    }

    [[nodiscard]] bool keepsArguments() const override { return true; }

    void argument(std::size_t index, const Result& result) override {
        if (index == 0) {
            result.hostValue(document_);
        } else if (index == 1) {
            result.hostValue(queryAsGiven_);
        } else if (index - 2 < parameterCount_) {
            result.hostValue(query_->machine().parameter(index - 2).source());
        }
    }

private:
    Connection& connection_;
    std::optional<Connection::Lease> lease_;
    Query* query_ = nullptr;
    HostValue document_;
    HostValue queryAsGiven_;
    std::size_t parameterCount_ = 0;
    Value value_;
};

} // namespace

std::unique_ptr<Rows> openEach(Connection& connection) {
    return std::make_unique<EachRows>(connection);
}

} // namespace simfil::sql
