#include "eval/formats/yaml_events.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/formats/conversion.hpp"
#include "eval/formats/yaml_strings.hpp"
#include "parser/utf8.hpp"

namespace simfil {

namespace {

std::string_view textOfToken(fy_token* token) {
    std::size_t size = 0;
    const char* text = token != nullptr ? fy_token_get_text(token, &size) : "";
    if (text == nullptr) throw std::bad_alloc();
    return {text, size};
}

/// The first word of the line that could be one, and that only a comment follows.
std::string_view blockHeaderIn(std::string_view line) {
    for (std::size_t at = 0; (at = line.find_first_of("|>", at)) != std::string_view::npos; ++at) {
        const std::string_view header =
            line.substr(at, line.find_first_not_of("+-123456789", at + 1) - at);
        const std::string_view rest = trimAsciiSpace(line.substr(at + header.size()));
        if ((at == 0 || isAsciiSpace(line[at - 1])) && (rest.empty() || rest[0] == '#'))
            return header;
    }
    return {};
}

/// libfyaml may hold all tokens of a line in flow style before it gives the first event.
void checkRoomForLines(std::string_view text, std::size_t memory) {
    constexpr std::size_t bytesPerItem = 1024;
    std::size_t items = 0;
    for (const char c : text) {
        items = c == '\n' ? 0 : items + (c == ',' || c == '[' || c == '{' ? 1 : 0);
        if (items > memory / bytesPerItem) failMemoryLimit(memory);
    }
}

} // namespace

YamlEvents::YamlEvents(const Session& session, std::string_view text, std::size_t firstLine)
    : session_(session), source_(text), firstLine_(firstLine), line_(firstLine),
      diagnostics_(nullptr, fy_diag_unref), parser_(nullptr, fy_parser_destroy) {
    checkRoomForLines(text, static_cast<std::size_t>(session.limits().memory));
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
    // Nothing else frees the collected errors.
    fy_diag_set_collect_errors(diagnostics_.get(), false);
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
    const fy_mark* mark = fy_event_start_mark(event_);
    if (mark != nullptr && mark->line >= 0)
        line_ = firstLine_ + static_cast<std::size_t>(mark->line);
    switch (event_->type) {
    case FYET_MAPPING_START:
    case FYET_SEQUENCE_START:
        indentations_.push_back(mark != nullptr ? mark->column : indentations_.back());
        break;
    case FYET_MAPPING_END:
    case FYET_SEQUENCE_END: indentations_.pop_back(); break;
    case FYET_SCALAR: readScalar(); break;
    case FYET_DOCUMENT_START: consumed_ = mark != nullptr ? mark->input_pos + 1 : consumed_; break;
    case FYET_DOCUMENT_END: refuseStrayDirective(); break;
    default: break;
    }
    return event_->type;
}

void YamlEvents::readScalar() {
    scalar_.clear();
    fy_token* token = event_->scalar.value;
    if (token == nullptr) return;
    const std::size_t end = std::min(fy_token_end_mark(token)->input_pos, source_.size());
    const std::size_t begin = std::min(fy_token_start_mark(token)->input_pos, end);
    const fy_scalar_style style = fy_token_scalar_style(token);
    if (style == FYSS_LITERAL || style == FYSS_FOLDED) return readBlock(begin, end);
    const char quote = style == FYSS_DOUBLE_QUOTED   ? '"'
                       : style == FYSS_SINGLE_QUOTED ? '\''
                                                     : '\0';
    std::optional<std::string> content =
        flowScalarContent(source_.substr(begin, end - begin), quote);
    if (!content) refuse("an escape stands for no character");
    scalar_ = std::move(*content);
    consumed_ = std::max(consumed_, end);
}

void YamlEvents::readBlock(std::size_t begin, std::size_t end) {
    const std::string_view before =
        source_.substr(0, begin - (source_.substr(0, begin).ends_with('\n') ? 1 : 0));
    const std::string_view header = blockHeaderIn(
        before.substr(std::max(before.rfind('\n') + 1, std::min(consumed_, before.size()))));
    if (header.empty()) refuse("the header of a block scalar is malformed");
    BlockScalar block = readBlockScalar(header, source_.substr(begin), indentations_.back());
    consumed_ = std::min(begin + block.size, source_.size());
    if (source_.find_first_not_of(" \t\n", consumed_) < end) {
        if (header.find_first_of("123456789") != std::string_view::npos)
            refuse("a line of a block scalar is indented too little");

        throw Respelling{static_cast<std::size_t>(header.data() - source_.data()) + 1, 0, "9"};
    }
    if (source_.find_first_not_of(" \t\n", end) < consumed_) {
        const std::string_view lines = source_.substr(begin, consumed_ - begin);
        const std::size_t firstText = source_.find_first_not_of(" \n", begin);
        if (source_[firstText - 1] != '\n') refuse("a block scalar has no clear end");
        std::string indented;
        for (const char c : lines)
            (indented += (indented.empty() || indented.back() == '\n') && c != '\n' ? " " : "") +=
                c;
        throw Respelling{begin, lines.size(), indented};
    }
    scalar_ = std::move(block.content);
}

/// libfyaml would pass over it.
void YamlEvents::refuseStrayDirective() {
    for (std::size_t at = consumed_ - std::min<std::size_t>(consumed_, 1);
         (at = source_.find('\n', at)) != std::string_view::npos;) {
        const std::string_view rest = source_.substr(++at);
        if (startsWithYamlMarker(rest)) return;
        if (!rest.starts_with('%')) continue;
        line_ = firstLine_ + countByte(source_.substr(0, at), '\n');
        refuse("a line starts with %, but no ... has ended the document");
    }
}

std::string_view YamlEvents::text() const {
    return type() == FYET_ALIAS ? textOfToken(event_->alias.anchor) : scalar_;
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
