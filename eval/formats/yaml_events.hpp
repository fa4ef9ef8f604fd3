#pragma once

#include "eval/base/session.hpp"

#include <libfyaml.h>

#include <vector>

namespace simfil {

/// libfyaml's parser, with exceptions for its errors.
class YamlEvents {
public:
    /// libfyaml 0.7 misplaces the end of a block scalar that is empty, or not indented. This is
    /// thrown with a
    /// spelling that means the same, to be parsed in place of that stretch of the text.
    struct Respelling {
        std::size_t begin;
        std::size_t size;
        std::string text;
    };

    /// The lines of the text must end in LF.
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
    void readScalar();
    void readBlock(std::size_t begin, std::size_t end);
    void refuseStrayDirective();

    const Session& session_;
    std::string_view source_;
    /// Up to the end of the last scalar or start of a document.
    std::size_t consumed_ = 0;
    /// Of the collections that are open.
    std::vector<int> indentations_{-1};
    std::string scalar_;
    std::size_t firstLine_;
    std::size_t line_;
    std::size_t count_ = 0;
    std::unique_ptr<fy_diag, void (*)(fy_diag*)> diagnostics_;
    std::unique_ptr<fy_parser, void (*)(fy_parser*)> parser_;
    fy_event* event_ = nullptr;
};

} // namespace simfil
