#pragma once

#include "eval/base/session.hpp"

#include <libfyaml.h>

namespace simfil {

/// libfyaml's parser, with exceptions for its errors.
class YamlEvents {
public:
    YamlEvents(const Session& session, std::string_view text, std::size_t firstLine);
    YamlEvents(const YamlEvents&) = delete;
    YamlEvents& operator=(const YamlEvents&) = delete;
    ~YamlEvents();

    /// Moves to the next event.
    fy_event_type next();

    // Of the present event.
    [[nodiscard]] fy_event_type type() const { return event_->type; }
    [[nodiscard]] std::size_t line() const { return line_; }
    /// Of a scalar, or the name of an alias.
    [[nodiscard]] std::string_view text() const;
    [[nodiscard]] std::string_view anchor() const;
    [[nodiscard]] std::string_view tag() const;
    [[nodiscard]] bool isPlain() const;

    [[noreturn]] void refuse(std::string_view cause) const;

private:
    const Session& session_;
    std::size_t firstLine_;
    std::size_t line_;
    std::size_t count_ = 0;
    std::unique_ptr<fy_diag, void (*)(fy_diag*)> diagnostics_;
    std::unique_ptr<fy_parser, void (*)(fy_parser*)> parser_;
    fy_event* event_ = nullptr;
};

} // namespace simfil
