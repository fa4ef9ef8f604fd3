// SELECT simfil_match(doc, 'speed > $1', 50), simfil_value(doc, 'name'), simfil_array(doc,
// 'lanes.*')
#include "sql/binding/kept_query.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

void answerCall(const Call& call, CallAnswer answer) {
    const KeptQuery kept(call, 1, 2);
    Query* query = kept.get();
    if (query == nullptr) return;
    const HostValue document = hostValueOf(call.arguments[0]);
    if (AnswerSource* source = call.connection.answerSource();
        source != nullptr && document.type == HostValue::Type::Text &&
        source->give(answer, *query, document.bytes, call.result()))
        return;
    if (!query->start(call.connection.input(), document, call.connection.inputLifetime())) return;
    try {
        ComputedAnswer(answer, query->machine()).giveTo(call.result());
    } catch (const Error& error) {
        throw query->shown(error);
    }
}

} // namespace

void matchFunction(const Call& call) { answerCall(call, CallAnswer::Match); }
void valueFunction(const Call& call) { answerCall(call, CallAnswer::FirstValue); }
void arrayFunction(const Call& call) { answerCall(call, CallAnswer::Array); }

} // namespace simfil::sql
