#include "sql/connection/call_answer.hpp"

#include "eval/operations/json_writer.hpp"
#include "eval/operations/text.hpp"

namespace simfil::sql {

ComputedAnswer::ComputedAnswer(CallAnswer answer, Machine& machine) {
    Context& context = machine.context();
    Value value;
    switch (answer) {
    case CallAnswer::Match:
        while (!value.isTrue() && machine.next(value)) {
        }
        scalar = Value::ofInt(value.isTrue() ? 1 : 0);
        return;
    case CallAnswer::FirstValue:
        while (value.isNull() && machine.next(value)) {
        }
        if (value.isContainer() || value.is(Kind::Geometry)) {
            appendJson(context, json, value);
        } else {
            scalar = value.isScalar() ? value : Value::ofString(textOf(context, value));
        }
        return;
    case CallAnswer::Array:
        json = "[";
        while (machine.next(value)) {
            if (!value.isNull()) appendJson(context, json.size() > 1 ? json += ',' : json, value);
        }
        json += ']';
    }
}

} // namespace simfil::sql
