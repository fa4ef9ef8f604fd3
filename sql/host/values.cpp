#include "sql/host/values.hpp"

#include "eval/operations/json_writer.hpp"
#include "eval/operations/text.hpp"

namespace simfil::sql {

void Result::scalar(const Value& value) const {
    switch (value.kind()) {
    case Kind::Bool:
    case Kind::Int: return integer(value.integer());
    case Kind::Float: return real(value.real());
    case Kind::String: return text(value.text());
    case Kind::Bytes: return blob(value.text());
    default: sqlite3_result_null(context_);
    }
}

void Result::value(Context& context, const Value& value) const {
    if (value.isScalar()) return scalar(value);
    if (!value.isContainer() && !value.is(Kind::Geometry)) return text(textOf(context, value));
    std::string written;
    appendJson(context, written, value);
    json(written);
}

void Result::hostValue(const HostValue& value) const {
    switch (value.type) {
    case HostValue::Type::Text: return text(value.bytes);
    case HostValue::Type::JsonText: return json(value.bytes);
    case HostValue::Type::Blob: return blob(value.bytes);
    default: scalar(value.number);
    }
}

} // namespace simfil::sql
