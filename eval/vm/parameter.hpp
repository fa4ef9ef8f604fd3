#pragma once

#include "eval/documents/host_value.hpp"

namespace simfil {

/// One of `$1` to `$9`. It keeps its own copy, to tell whether the next row brings the same.
class Parameter {
public:
    /// Gives false if nothing changed.
    bool assign(Session& session, const HostValue& source);

    [[nodiscard]] const Value& value() const { return value_; }
    [[nodiscard]] const HostValue& source() const { return source_; }
    [[nodiscard]] std::size_t footprint() const {
        return text_.capacity() + (json_ ? json_->footprint() : 0);
    }

private:
    HostValue source_;
    Value value_;
    std::string text_;
    std::unique_ptr<Input> json_;
};

} // namespace simfil
