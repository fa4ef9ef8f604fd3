// SELECT text, kind, start FROM simfil_complete(doc, 'lanes.*.sp')

#include "eval/inspect/completion.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {
namespace {

/// A row for each completion of an unfinished query.
class CompleteRows final : public ListedRows {
public:
    explicit CompleteRows(Connection& connection) : connection_(connection) {}

private:
    std::vector<Row> list(SqlArguments arguments) override {
        if (isNull(arguments[0]) || isNull(arguments[1])) return {};
        std::string_view typed = bytesOf(arguments[1]);
        if (arguments.size() > 2 && !isNull(arguments[2])) {
            const std::int64_t position = hostValueOf(arguments[2]).number.whole().value_or(-1);
            if (position < 0) {
                fail<Fault::Usage>("the position for simfil_complete() is the number of characters "
                                   "before the cursor, an integer from 0 up");
            }
            typed = typed.substr(0, characterOffset(typed, static_cast<std::size_t>(position)));
        }
        ScopedInput document(connection_);
        if (!document.load(hostValueOf(arguments[0]))) return {};
        const Completions found = complete(connection_.session(), document.input(), typed);
        const std::int64_t start = asInteger(countCharacters(typed.substr(0, found.start)));
        std::vector<Row> rows;
        rows.reserve(found.candidates.size());
        for (const auto& [text, kind] : found.candidates) {
            rows.push_back({text, std::string(kind), start});
        }
        return rows;
    }

    Connection& connection_;
};

} // namespace

std::unique_ptr<Rows> openComplete(Connection& connection) {
    return std::make_unique<CompleteRows>(connection);
}
} // namespace simfil::sql
