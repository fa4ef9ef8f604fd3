#include "eval/formats/yaml_libfyaml.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/formats/yaml_block_headers.hpp"
#include "eval/formats/yaml_strings.hpp"
#include "text/utf8.hpp"

#include <cerrno>
#include <utility>

namespace simfil {

namespace {

std::string_view textOfToken(fy_token* token) {
    std::size_t size = 0;
    const char* text = token != nullptr ? fy_token_get_text(token, &size) : "";
    if (text == nullptr) throw std::bad_alloc();
    return {text, size};
}

/// After a `?`, libfyaml 0.7 frees a key twice if a tab stands between a colon and an indicator.
std::string withSpacesAfterColons(std::string text) {
    for (std::size_t colon = 0; (colon = text.find(':', colon)) != std::string::npos;) {
        const std::size_t next = text.find_first_not_of(" \t", ++colon);
        if (next != std::string::npos &&
            std::string_view("?:|>-").find(text[next]) != std::string::npos)
            text.replace(colon, next - colon, next - colon, ' ');
    }
    return text;
}

} // namespace

bool LibfyamlEvents::canAfford(std::string_view text, std::size_t memory) {
    constexpr std::size_t bytesPerItem = 1024;
    constexpr std::size_t mostOpenBrackets = 50 * maxDocumentNesting;
    constexpr std::size_t shortRun = 64;
    // This is one run of 30,000, and takes under two seconds.
    constexpr std::size_t mostRereadBlanks = 450'000'000;
    std::size_t rereadBlanks = 0;
    std::size_t items = 0;
    std::size_t open = 0;
    std::size_t blanks = 0;
    for (const char c : text) {
        const bool opens = c == '[' || c == '{';
        items = c == '\n' ? 0 : items + (opens || c == ',' ? 1 : 0);
        open = opens ? open + 1 : open - (open > 0 && (c == ']' || c == '}') ? 1 : 0);
        blanks = isAsciiSpace(c) ? blanks + 1 : 0;
        rereadBlanks += blanks > shortRun ? blanks : 0;
        if (items > memory / bytesPerItem || open > mostOpenBrackets ||
            rereadBlanks > mostRereadBlanks)
            return false;
    }
    return true;
}

LibfyamlEvents::LibfyamlEvents(const Session& session, std::string_view text, std::size_t firstLine)
    : YamlEvents(session, firstLine), source_(text),
      masked_(withSpacesAfterColons(withEmptyBlocksMasked(text))),
      diagnostics_(nullptr,
                   [](fy_diag* diagnostics) {
                       // Nothing else frees the collected errors.
                       fy_diag_set_collect_errors(diagnostics, false);
                       fy_diag_unref(diagnostics);
                   }),
      parser_(nullptr, fy_parser_destroy) {
    // By default it would write to the host's standard error.
    fy_diag_cfg quiet{};
    quiet.output_fn = [](fy_diag*, void*, const char*, std::size_t) {};
    quiet.level = FYET_ERROR;
    quiet.module_mask = ~0U;
    diagnostics_.reset(fy_diag_create(&quiet));
    if (!diagnostics_) throw std::bad_alloc();
    fy_diag_set_collect_errors(diagnostics_.get(), true);
    startParser();
}

LibfyamlEvents::~LibfyamlEvents() {
    // The collected errors hold tokens, which must go before their parser.
    fy_diag_set_collect_errors(diagnostics_.get(), false);
    releaseEvent();
}

void LibfyamlEvents::startParser() {
    fy_parse_cfg settings{};
    settings.flags =
        static_cast<fy_parse_cfg_flags>(FYPCF_QUIET | FYPCF_DEFAULT_VERSION_1_2 | FYPCF_JSON_NONE);
    settings.diag = diagnostics_.get();
    parser_.reset(fy_parser_create(&settings));
    if (!parser_ || fy_parser_set_string(parser_.get(), masked_.c_str() + skippedBytes_,
                                         masked_.size() - skippedBytes_) != 0)
        throw std::bad_alloc();
}

void LibfyamlEvents::releaseEvent() {
    if (event_ != nullptr) fy_parser_event_free(parser_.get(), std::exchange(event_, nullptr));
}

YamlEvent LibfyamlEvents::parse() {
    releaseEvent();
    if (std::exchange(isBehindRootBlock_, false)) restartBehindRootBlock();
    // libfyaml reports a failed allocation as it does a fault in the text.
    errno = 0;
    event_ = fy_parser_parse(parser_.get());
    if (event_ == nullptr && errno == ENOMEM) throw std::bad_alloc();
    if (event_ == nullptr) failParsing();
    const fy_mark* mark = fy_event_start_mark(event_);
    if (mark != nullptr && mark->line >= 0)
        setLinesBefore(skippedLines_ + static_cast<std::size_t>(mark->line));
    YamlEvent event;
    event.anchor = textOfToken(fy_event_get_anchor_token(event_));
    event.tag = textOfToken(fy_event_get_tag_token(event_));
    switch (event_->type) {
    case FYET_MAPPING_START:
    case FYET_SEQUENCE_START:
        event.type = event_->type == FYET_MAPPING_START ? YamlEvent::Type::MappingStart
                                                        : YamlEvent::Type::SequenceStart;
        open_.push_back({mark != nullptr ? mark->column : open_.back().indentation,
                         open_.back().isFlow || fy_event_get_node_style(event_) == FYNS_FLOW});
        if (mark != nullptr && event_->type == FYET_MAPPING_START &&
            fy_token_get_type(event_->mapping_start.mapping_start) == FYTT_FLOW_MAPPING_START)
            event.brace = mark->input_pos + 1;
        break;
    case FYET_MAPPING_END:
    case FYET_SEQUENCE_END:
        event.type = YamlEvent::Type::CollectionEnd;
        open_.pop_back();
        break;
    case FYET_SCALAR:
        event.type = YamlEvent::Type::Scalar;
        event.isPlain = readScalar();
        event.text = scalar_;
        break;
    case FYET_ALIAS:
        event.type = YamlEvent::Type::Alias;
        event.text = textOfToken(event_->alias.anchor);
        break;
    case FYET_DOCUMENT_START:
        event.type = YamlEvent::Type::DocumentStart;
        if (mark != nullptr && !event_->document_start.implicit)
            consumed_ = skippedBytes_ + mark->input_pos + 1;
        break;
    case FYET_DOCUMENT_END: refuseStrayDirective(); break;
    case FYET_STREAM_END: event.type = YamlEvent::Type::StreamEnd; break;
    default: break;
    }
    return event;
}

void LibfyamlEvents::failParsing() {
    void* position = nullptr;
    const fy_diag_error* error = fy_diag_errors_iterate(diagnostics_.get(), &position);
    if (error != nullptr && error->line > 0) {
        const std::size_t lastLine = countByte(source_.substr(0, source_.size() - 1), '\n');
        setLinesBefore(
            std::min(skippedLines_ + static_cast<std::size_t>(error->line) - 1, lastLine));
    }
    refuse(error != nullptr && error->msg != nullptr ? excerpt(error->msg, 200)
                                                     : "it cannot be parsed");
}

bool LibfyamlEvents::readScalar() {
    scalar_.clear();
    fy_token* token = event_->scalar.value;
    if (token == nullptr) return true;
    const std::size_t end =
        std::min(skippedBytes_ + fy_token_end_mark(token)->input_pos, source_.size());
    const std::size_t begin = std::min(skippedBytes_ + fy_token_start_mark(token)->input_pos, end);
    const std::string_view written = source_.substr(begin, end - begin);
    const fy_scalar_style style = fy_token_scalar_style(token);
    if (style == FYSS_LITERAL || style == FYSS_FOLDED) {
        const std::string_view before =
            source_.substr(0, begin - (source_.substr(0, begin).ends_with('\n') ? 1 : 0));
        const std::size_t from =
            std::max(before.rfind('\n') + 1, std::min(consumed_, before.size()));
        readBlock(blockHeaderIn(before.substr(from)), begin, end);
        setSoundLines(skippedLines_ + static_cast<std::size_t>(fy_token_start_mark(token)->line) +
                      countByte(source_.substr(begin, consumed_ - begin), '\n'));
        return false;
    }
    if (style == FYSS_PLAIN && !written.empty() && masked_[begin] != written[0]) {
        if (open_.back().isFlow) refuse("a block scalar stands inside brackets");
        const std::size_t lineEnd = std::min(source_.find('\n', begin), source_.size() - 1) + 1;
        readBlock(blockHeaderIn(written.substr(0, written.find('\n'))), lineEnd,
                  std::max(end, lineEnd));
        return false;
    }
    const char quote = style == FYSS_DOUBLE_QUOTED   ? '"'
                       : style == FYSS_SINGLE_QUOTED ? '\''
                                                     : '\0';
    std::optional<std::string> content = flowScalarContent(written, quote);
    if (!content) refuse("an escape stands for no character");
    scalar_ = std::move(*content);
    consumed_ = std::max(consumed_, end);
    return quote == '\0';
}

/// The block's lines start at `begin`, and libfyaml goes on at `end`.
void LibfyamlEvents::readBlock(std::string_view header, std::size_t begin, std::size_t end) {
    if (header.empty()) refuse("the header of a block scalar is malformed");
    BlockScalar block = readBlockScalar(header, source_.substr(begin), open_.back().indentation);
    scalar_ = std::move(block.content);
    consumed_ = std::min(begin + block.size, source_.size());
    isBehindRootBlock_ = open_.size() == 1;
    if (isBehindRootBlock_) return;
    if (source_.find_first_not_of(" \t\n", consumed_) < end)
        refuse("a line of a block scalar is indented too little");
    if (source_.find_first_not_of(" \t\n", end) < consumed_)
        refuse("a block scalar has no clear end");
}

/// libfyaml ends a block that is not indented too early, so a new parser takes what follows it.
void LibfyamlEvents::restartBehindRootBlock() {
    const std::string_view rest = withoutLeadingYamlComments(source_.substr(consumed_));
    const std::size_t restart = source_.size() - rest.size();
    skippedLines_ += countByte(source_.substr(skippedBytes_, restart - skippedBytes_), '\n');
    skippedBytes_ = consumed_ = restart;
    setLinesBefore(skippedLines_);
    if (!rest.empty() && !startsWithYamlMarker(rest))
        refuse("a line of a block scalar is indented too little");
    startParser();
}

/// libfyaml would pass over it.
void LibfyamlEvents::refuseStrayDirective() {
    for (std::size_t at = consumed_ - std::min<std::size_t>(consumed_, 1);
         (at = source_.find('\n', at)) != std::string_view::npos;) {
        const std::string_view rest = source_.substr(++at);
        if (startsWithYamlMarker(rest)) return;
        if (!rest.starts_with('%')) continue;
        setLinesBefore(countByte(source_.substr(0, at), '\n'));
        refuse("a line starts with %, but no ... has ended the document");
    }
}

} // namespace simfil
