// Values on their way between SQL and the evaluator.
#pragma once

#include "eval/vm/parameter.hpp"
#include "sql/host/api.hpp"

#include <memory>

namespace simfil::sql {

using SqlArguments = std::span<sqlite3_value* const>;

inline bool isNull(sqlite3_value* value) { return sqlite3_value_type(value) == SQLITE_NULL; }

/// Gives text in UTF-8 whatever the database's encoding. A BLOB gives its bytes.
inline std::string_view bytesOf(sqlite3_value* value, int type) {
    const void* data = type == SQLITE_BLOB ? sqlite3_value_blob(value) : sqlite3_value_text(value);
    const auto size = static_cast<std::size_t>(sqlite3_value_bytes(value));
    if (data == nullptr && (size > 0 || (type != SQLITE_BLOB && type != SQLITE_NULL))) {
        throw std::bad_alloc();
    }
    return {data != nullptr ? static_cast<const char*>(data) : "", size};
}

inline std::string_view bytesOf(sqlite3_value* value) {
    return bytesOf(value, sqlite3_value_type(value));
}

inline HostValue hostValueOf(sqlite3_value* value) {
    switch (const int type = sqlite3_value_type(value)) {
    case SQLITE_TEXT: return {HostValue::Type::Text, {}, bytesOf(value, type)};
    case SQLITE_BLOB: return {HostValue::Type::Blob, {}, bytesOf(value, type)};
    case SQLITE_INTEGER:
        return {HostValue::Type::Number, Value::ofInt(sqlite3_value_int64(value)), {}};
    case SQLITE_FLOAT:
        return {HostValue::Type::Number, Value::ofFloat(sqlite3_value_double(value)), {}};
    default: return {};
    }
}

/// Works as `hostValueOf` does, but text with the JSON subtype is a JSON value.
inline HostValue parameterOf(sqlite3_value* value) {
    HostValue parameter = hostValueOf(value);
    if (parameter.type == HostValue::Type::Text && sqlite3_value_subtype(value) == jsonSubtype)
        parameter.type = HostValue::Type::JsonText;
    return parameter;
}

struct FreeValue {
    void operator()(sqlite3_value* value) const { sqlite3_value_free(value); }
};

using OwnedValue = std::unique_ptr<sqlite3_value, FreeValue>;

inline OwnedValue copyOf(const sqlite3_value* value) {
    OwnedValue copy(sqlite3_value_dup(value));
    if (!copy) throw std::bad_alloc();
    return copy;
}

/// The result of a function, or one column of a row. It is NULL until it is set.
class Result {
public:
    explicit Result(sqlite3_context* context) : context_(context) {}

    void integer(std::int64_t number) const { sqlite3_result_int64(context_, number); }
    void count(std::size_t number) const { integer(static_cast<std::int64_t>(number)); }
    void real(double number) const { sqlite3_result_double(context_, number); }
    void text(std::string_view text) const {
        sqlite3_result_text64(context_, text.empty() ? "" : text.data(), text.size(),
                              SQLITE_TRANSIENT, SQLITE_UTF8);
    }
    void blob(std::string_view bytes) const {
        sqlite3_result_blob64(context_, bytes.empty() ? "" : bytes.data(), bytes.size(),
                              SQLITE_TRANSIENT);
    }
    void json(std::string_view json) const {
        text(json);
        sqlite3_result_subtype(context_, jsonSubtype);
    }
    /// Works as `json` does, for text that a zero byte may follow, which spares SQLite making room
    /// for one.
    void jsonInBuffer(std::string_view text) const {
        if (*(text.data() + text.size()) != '\0') return json(text);
        sqlite3_result_text(context_, text.data(), -1, SQLITE_TRANSIENT);
        sqlite3_result_subtype(context_, jsonSubtype);
    }
    void copy(sqlite3_value* value) const { sqlite3_result_value(context_, value); }

    /// The value must be null, a bool, a number, a string or bytes.
    void scalar(const Value& value) const;
    void value(Context& context, const Value& value) const;
    void hostValue(const HostValue& value) const;

private:
    sqlite3_context* context_;
};

} // namespace simfil::sql
