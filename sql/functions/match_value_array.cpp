// SELECT simfil_match(doc, 'speed > $1', 50), simfil_value(doc, 'name'), simfil_array(doc,
// 'lanes.*')
#include "eval/operations/json_writer.hpp"
#include "sql/binding/kept_query.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

template <typename Answer>
void withQuery(const Call& call, const Answer& answer) {
    const KeptQuery kept(call, 1, 2);
    Query* query = kept.get();
    if (query != nullptr && query->start(call.connection.input(), hostValueOf(call.arguments[0]),
                                         call.connection.inputLifetime())) {
        answer(*query);
    }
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
