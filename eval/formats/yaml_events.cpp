#include "eval/formats/yaml_events.hpp"

#include "eval/formats/conversion.hpp"
#include "parser/utf8.hpp"

namespace simfil {

namespace {

std::string_view textOfToken(fy_token* token) {
    std::size_t size = 0;
    const char* text = token != nullptr ? fy_token_get_text(token, &size) : "";
    if (text == nullptr) throw std::bad_alloc();
    return {text, size};
}

} // namespace

YamlEvents::YamlEvents(const Session& session, std::string_view text, std::size_t firstLine)
    : session_(session), firstLine_(firstLine), line_(firstLine),
      diagnostics_(nullptr, fy_diag_unref), parser_(nullptr, fy_parser_destroy) {
    // By default it would write to the host's standard error.
    fy_diag_cfg quiet{};
    quiet.output_fn = [](fy_diag*, void*, const char*, std::size_t) {};
    quiet.level = FYET_ERROR;
    quiet.module_mask = ~0U;
    diagnostics_.reset(fy_diag_create(&quiet));
    if (!diagnostics_) throw std::bad_alloc();
    fy_diag_set_collect_errors(diagnostics_.get(), true);

    fy_parse_cfg settings{};

    settings.flags =
        static_cast<fy_parse_cfg_flags>(FYPCF_QUIET | FYPCF_DEFAULT_VERSION_1_2 | FYPCF_JSON_NONE);
    settings.diag = diagnostics_.get();
    parser_.reset(fy_parser_create(&settings));
    if (!parser_ ||
        fy_parser_set_string(parser_.get(), text.empty() ? "" : text.begin(), text.size()) != 0)
        throw std::bad_alloc();
}

YamlEvents::~YamlEvents() {
    if (event_ != nullptr) fy_parser_event_free(parser_.get(), event_);
}

fy_event_type YamlEvents::next() {
    constexpr std::size_t eventsBetweenChecks = 4096;
    if (++count_ % eventsBetweenChecks == 0) session_.checkInterrupt();
    if (event_ != nullptr) fy_parser_event_free(parser_.get(), event_);
    event_ = fy_parser_parse(parser_.get());
    if (event_ == nullptr) {
        void* position = nullptr;
        const fy_diag_error* error = fy_diag_errors_iterate(diagnostics_.get(), &position);
        if (error != nullptr && error->line > 0)
            line_ = firstLine_ + static_cast<std::size_t>(error->line) - 1;
        refuse(error != nullptr && error->msg != nullptr ? excerpt(error->msg, 200)
                                                         : "it cannot be parsed");
    }
    if (const fy_mark* mark = fy_event_start_mark(event_); mark != nullptr && mark->line >= 0)
        line_ = firstLine_ + static_cast<std::size_t>(mark->line);
    return event_->type;
}

std::string_view YamlEvents::text() const {
    return textOfToken(type() == FYET_ALIAS ? event_->alias.anchor : event_->scalar.value);
}

std::string_view YamlEvents::anchor() const {
    return textOfToken(fy_event_get_anchor_token(event_));
}

std::string_view YamlEvents::tag() const { return textOfToken(fy_event_get_tag_token(event_)); }

bool YamlEvents::isPlain() const {
    return event_->scalar.value == nullptr ||
           fy_token_scalar_style(event_->scalar.value) == FYSS_PLAIN;
}

void YamlEvents::refuse(std::string_view cause) const {
    fail<Fault::Document>("malformed YAML: {}, at line {}", cause, line_);
}

std::string_view yamlLibraryVersion() { return fy_library_version(); }

} // namespace simfil
