#pragma once

#include "eval/documents/input.hpp"

namespace simfil {

/// An SQL value, before it is read as a document or a parameter.
struct HostValue {
    enum class Type : std::uint8_t { Null, Number, Text, JsonText, Blob };

    [[nodiscard]] bool hasBytes() const {
        return isOneOf(type, Type::Text, Type::JsonText, Type::Blob);
    }

    Type type = Type::Null;
    Value number;
    std::string_view bytes;
};

/// Loads the value as a document, or gives false if it is NULL or blank.
inline bool loadDocument(Input& input, const HostValue& value, Input::Lifetime lifetime) {
    if (value.type == HostValue::Type::Null) return false;
    if (value.type == HostValue::Type::Number) {
        input.loadNumber(value.number);
        return true;
    }
    return input.load(value.bytes,
                      value.type == HostValue::Type::Blob ? Input::Storage::Blob
                                                          : Input::Storage::Text,
                      lifetime);
}

} // namespace simfil
