// SELECT simfil_match(doc, 'speed > $1', 50), simfil_value(doc, 'name'), simfil_array(doc,
// 'lanes.*')
#include "eval/operations/json_writer.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

constexpr int queryArgument = 1;

constexpr int firstParameter = 2;

/// SQLite keeps the mark on an argument only if that is constant.
void markParameters(const Call& call, Query& query) {
    for (int index = firstParameter; index < std::ssize(call.arguments); ++index)
        sqlite3_set_auxdata(call.context, index, &query, nullptr);
}

void bindAgain(const Call& call, Query& query) {
    const SqlArguments parameters = call.arguments.subspan(firstParameter);
    unsigned unchanged = 0;
    for (int index = 0; index < std::ssize(parameters); ++index) {
        if (sqlite3_get_auxdata(call.context, firstParameter + index) != nullptr)
            unchanged |= 1U << index;
    }
    query.rebind(parameters, unchanged);
}

template <typename Answer>
void runQuery(const Call& call, Query& query, const Answer& answer) {
    if (query.start(call.connection.input(), hostValueOf(call.arguments[0]),
                    call.connection.inputLifetime())) {
        answer(query);
    }
}

/// SQLite keeps a constant query's lease until the statement ends, and drops any other after the
/// row.
template <typename Answer>
void withQuery(const Call& call, const Answer& answer) {
    if (void* kept = sqlite3_get_auxdata(call.context, queryArgument)) [[likely]] {
        Query& query = static_cast<Connection::Lease*>(kept)->query();
        if (call.arguments.size() > firstParameter) bindAgain(call, query);
        return runQuery(call, query, answer);
    }
    if (isNull(call.arguments[queryArgument])) return;
    auto lease = std::make_unique<Connection::Lease>(call.connection,
                                                     bytesOf(call.arguments[queryArgument]));
    lease->query().bind(call.arguments.subspan(firstParameter));
    runQuery(call, lease->query(), answer);
    markParameters(call, lease->query());
    // Last, because SQLite may destroy it at once.
    sqlite3_set_auxdata(call.context, queryArgument, lease.release(),
                        [](void* kept) { delete static_cast<Connection::Lease*>(kept); });
}

} // namespace

void matchFunction(const Call& call) {
    withQuery(call, [&](Query& query) { call.result().integer(query.hasTrueValue() ? 1 : 0); });
}

void valueFunction(const Call& call) {
    withQuery(call, [&](Query& query) {
        if (Value value; query.next(value)) call.result().value(query.machine().context(), value);
    });
}

void arrayFunction(const Call& call) {
    withQuery(call, [&](Query& query) {
        std::string array = "[";
        for (Value value; query.next(value);) {
            if (array.size() > 1) array += ',';
            appendJson(query.machine().context(), array, value);
        }
        call.result().json(array += ']');
    });
}

} // namespace simfil::sql
