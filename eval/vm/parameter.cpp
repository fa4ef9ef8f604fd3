#include "eval/vm/parameter.hpp"

namespace simfil {

bool Parameter::assign(Session& session, const HostValue& source) {
    using Type = HostValue::Type;
    const bool isSameNumber = source.number.kind() == source_.number.kind() &&
                              source.number.integer() == source_.number.integer();
    if (source.type == source_.type && isSameNumber && source.bytes == source_.bytes) return false;

    source_ = {};
    value_ = {};
    if (source.type == Type::Text) {
        if (const std::size_t bad = findInvalidUtf8(source.bytes); bad != std::string_view::npos) {
            fail<Fault::Usage, Remedy::PassAsBytes>("its text is not valid UTF-8 at byte {}", bad);
        }
    }
    std::string_view bytes =
        source.type == Type::JsonText ? std::string_view() : text_.assign(source.bytes);
    Value value = source.type == Type::Text   ? Value::ofString(bytes)
                  : source.type == Type::Blob ? Value::ofBytes(bytes)
                                              : source.number;
    if (source.type == Type::JsonText) {
        if (!json_) json_ = std::make_unique<Input>(session, false);
        Workspace scratch(session);
        if (loadDocument(*json_, source, Input::Lifetime::Copied)) {
            value = json_->root(scratch.context);
        }
        if (value.is(Kind::String)) value = Value::ofString(text_.assign(value.text()));
        bytes = json_->bytes();
    }
    value_ = value;
    source_ = {source.type, source.number, bytes};
    return true;
}

} // namespace simfil
