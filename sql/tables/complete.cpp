// simfil_complete, simfil_trace, simfil_explain and simfil_functions: tables about a query or the
// language.
#include "eval/expression/builtin.hpp"
#include "eval/inspect/completion.hpp"
#include "eval/inspect/disassembly.hpp"
#include "eval/inspect/trace_recorder.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

std::int64_t asInteger(std::size_t count) { return static_cast<std::int64_t>(count); }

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

class ExplainRows final : public ListedRows {
public:
    explicit ExplainRows(Connection& connection) : connection_(connection) {}

private:
    std::vector<Row> list(SqlArguments arguments) override {
        if (isNull(arguments[0])) return {};
        Connection::Lease lease(connection_, bytesOf(arguments[0]));
        const Program& program = lease.query().program();
        std::vector<Row> rows;
        for (const Instruction& instruction : program.code) {
            const OpcodeInfo& info = infoOf(instruction.opcode);
            rows.push_back(
                {asInteger(rows.size()), std::string(info.name),
                 describeOperands(connection_.workspace().restart(0), program, instruction),
                 std::string(info.summary)});
        }
        return rows;
    }

    Connection& connection_;
};

class FunctionRows final : public ListedRows {
    std::vector<Row> list(SqlArguments) override {
        std::vector<Row> rows;
        for (const Builtin* builtin : allBuiltins()) {
            const std::string name = fmt::format(
                "{}{}", builtin->notation == Notation::Cast ? "as " : "", builtin->name);
            rows.push_back({name, std::string(builtin->signature), std::string(builtin->summary),
                            std::string(builtin->example)});
        }
        return rows;
    }
};

} // namespace

std::unique_ptr<Rows> openComplete(Connection& connection) {
    return std::make_unique<CompleteRows>(connection);
}
std::unique_ptr<Rows> openTrace(Connection& connection) {
    return std::make_unique<TraceRows>(connection);
}
std::unique_ptr<Rows> openExplain(Connection& connection) {
    return std::make_unique<ExplainRows>(connection);
}
std::unique_ptr<Rows> openFunctions(Connection&) { return std::make_unique<FunctionRows>(); }

} // namespace simfil::sql
