// SELECT simfil_match(doc, 'speed > $1', 50), simfil_value(doc, 'name'), simfil_array(doc,
// 'lanes.*')
#include "eval/values/json_writer.hpp"
#include "sql/surface.hpp"

namespace simfil::sql {
namespace {

constexpr int queryArgument = 1;

template <typename Answer>
void runQuery(const Call& call, Query& query, const Answer& answer) {
    query.bind(call.arguments.subspan(2));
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
        return runQuery(call, static_cast<Connection::Lease*>(kept)->query(), answer);
    }
    if (isNull(call.arguments[queryArgument])) return;
    auto lease = std::make_unique<Connection::Lease>(call.connection,
                                                     bytesOf(call.arguments[queryArgument]));
    runQuery(call, lease->query(), answer);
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
