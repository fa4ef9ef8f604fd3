// SELECT name, calls, results FROM simfil_trace(doc, 'trace(lanes.*.speed) > 50')

#include "eval/inspect/trace_recorder.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {

namespace {

/// A row for each name that the query traces.
class TraceRows final : public ListedRows {
public:
    explicit TraceRows(Connection& connection) : connection_(connection) {}

private:
    std::vector<Row> list(SqlArguments arguments) override {
        if (isNull(arguments[1])) return {};
        const auto query = std::make_unique<Query>(connection_.session(), bytesOf(arguments[1]),
                                                   CompileOptions{true, Probes::Traces});
        TraceRecorder recorder(query->program());
        query->machine().context().observer = &recorder;
        query->bind(arguments.subspan(2));
        if (!query->start(query->ownInput(), hostValueOf(arguments[0]),
                          Input::Lifetime::Borrowed)) {
            return {};
        }
        for (Value value; query->next(value);) {
        }
        std::vector<Row> rows;
        for (const TraceRecorder::Trace& trace : recorder.traces()) {
            rows.push_back(
                {trace.name, asInteger(trace.calls),
                 std::chrono::duration_cast<std::chrono::microseconds>(trace.time).count(),
                 Json{trace.results + "]"}});
        }
        return rows;
    }

    Connection& connection_;
};

} // namespace

std::unique_ptr<Rows> openTrace(Connection& connection) {
    return std::make_unique<TraceRows>(connection);
}

} // namespace simfil::sql
