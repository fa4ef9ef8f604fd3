#include "eval/formats/yaml_libyaml.hpp"

#include "eval/base/byte_search.hpp"

#include <algorithm>

namespace simfil {

namespace {

std::string_view libyamlText(const yaml_char_t* text) {
    return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

/// Tells whether one of the indicators stands where a token could start, and the text behind it
/// passes.
template <typename Test>
bool hasYamlIndicator(std::string_view text, std::string_view indicators, Test passes) {
    constexpr std::string_view separators = " \t\n[]{},:?\"'";
    for (const char indicator : indicators) {
        for (std::size_t at = 0; (at = text.find(indicator, at)) != std::string_view::npos; ++at) {
            if ((at == 0 || separators.find(text[at - 1]) != std::string_view::npos) &&
                passes(text.substr(at + 1)))
                return true;
        }
    }
    return false;
}

/// Only YAML 1.1 breaks lines at U+0085, U+2028 and U+2029.
bool hasUnicodeLineBreak(std::string_view text) {
    return std::ranges::any_of(
        std::initializer_list<std::string_view>{"\xC2\x85", "\xE2\x80\xA8", "\xE2\x80\xA9"},
        [&](std::string_view lineBreak) { return text.find(lineBreak) != std::string_view::npos; });
}

/// libyaml ends the name in `&a:b` before the colon.
bool hasPunctuatedAnchor(std::string_view text) {
    return hasYamlIndicator(text, "&*", [](std::string_view name) {
        const std::size_t end = name.find_first_not_of(
            "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-");
        return end > 0 && end < name.size() && (name[end] == ':' || name[end] == '?');
    });
}

/// In brackets, libyaml takes the first character of `?x` and `:x` for an indicator.
bool hasWordLikeIndicator(std::string_view text) {
    return hasYamlIndicator(text, "?:", [](std::string_view rest) {
        return !rest.empty() && rest[0] != ' ' && rest[0] != '\t' && rest[0] != '\n';
    });
}

} // namespace

LibyamlEvents::LibyamlEvents(const Session& session, std::string_view text, std::size_t firstLine)
    : YamlEvents(session, firstLine), source_(text) {
    if (yaml_parser_initialize(&parser_) == 0) throw std::bad_alloc();
    yaml_parser_set_encoding(&parser_, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(
        &parser_, reinterpret_cast<const unsigned char*>(text.empty() ? "" : text.begin()),
        text.size());
}

LibyamlEvents::~LibyamlEvents() {
    yaml_event_delete(&event_);
    yaml_parser_delete(&parser_);
}

bool LibyamlEvents::mayDifferInYaml12() const {
    return hasEmptyRootBlock_ || hasUnicodeLineBreak(source_) || hasPunctuatedAnchor(source_) ||
           (hasFlowCollection_ && hasWordLikeIndicator(source_));
}

YamlEvent LibyamlEvents::parse() {
    const bool isRoot = event_.type == YAML_DOCUMENT_START_EVENT;
    yaml_event_delete(&event_);
    if (yaml_parser_parse(&parser_, &event_) == 0) failParsing();
    setLinesBefore(event_.start_mark.line);
    YamlEvent event;
    switch (event_.type) {
    case YAML_SCALAR_EVENT: return scalar(isRoot);
    case YAML_ALIAS_EVENT:
        event.type = YamlEvent::Type::Alias;
        event.text = libyamlText(event_.data.alias.anchor);
        break;
    case YAML_SEQUENCE_START_EVENT:
        // The start mark is that of a tag or an anchor, which may stand in an earlier line.
        setLinesBefore(event_.end_mark.line);
        event.type = YamlEvent::Type::SequenceStart;
        event.anchor = libyamlText(event_.data.sequence_start.anchor);
        event.tag = libyamlText(event_.data.sequence_start.tag);
        hasFlowCollection_ |= event_.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
        break;
    case YAML_MAPPING_START_EVENT:
        setLinesBefore(event_.end_mark.line);
        event.type = YamlEvent::Type::MappingStart;
        event.anchor = libyamlText(event_.data.mapping_start.anchor);
        event.tag = libyamlText(event_.data.mapping_start.tag);
        if (event_.data.mapping_start.style != YAML_FLOW_MAPPING_STYLE) break;
        hasFlowCollection_ = true;
        // The pair in `[a: b]` has no brace, and so no width.
        if (event_.end_mark.index > event_.start_mark.index) event.brace = event_.end_mark.index;
        break;
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT: event.type = YamlEvent::Type::CollectionEnd; break;
    case YAML_DOCUMENT_START_EVENT: event.type = YamlEvent::Type::DocumentStart; break;
    case YAML_STREAM_END_EVENT: event.type = YamlEvent::Type::StreamEnd; break;
    case YAML_NO_EVENT: failParsing();
    default: break;
    }
    return event;
}

YamlEvent LibyamlEvents::scalar(bool isRoot) {
    const auto& scalar = event_.data.scalar;
    if (scalar.style == YAML_LITERAL_SCALAR_STYLE || scalar.style == YAML_FOLDED_SCALAR_STYLE)
        setSoundLines(event_.end_mark.line);
    const std::string_view text(reinterpret_cast<const char*>(scalar.value), scalar.length);
    const bool isPlain = scalar.style == YAML_PLAIN_SCALAR_STYLE;
    hasEmptyRootBlock_ |=
        isRoot && !isPlain && text.find_first_not_of('\n') == std::string_view::npos;
    return {.type = YamlEvent::Type::Scalar,
            .text = text,
            .anchor = libyamlText(scalar.anchor),
            .tag = libyamlText(scalar.tag),
            .isPlain = isPlain};
}

void LibyamlEvents::failParsing() {
    if (parser_.error == YAML_MEMORY_ERROR || parser_.problem == nullptr) throw std::bad_alloc();
    if (parser_.error == YAML_READER_ERROR) {
        setLinesBefore(countByte(source_.substr(0, parser_.problem_offset), '\n'));
        refuse(parser_.problem);
    }
    const std::size_t lastLine = countByte(source_.substr(0, source_.size() - 1), '\n');
    setLinesBefore(std::min(parser_.problem_mark.line, lastLine));
    if (parser_.context == nullptr || parser_.context_mark.line >= parser_.problem_mark.line)
        refuse(parser_.problem);
    // An open quote or bracket is noticed far from where it stands.
    const std::size_t distance = std::min(parser_.problem_mark.line, lastLine) -
                                 std::min(parser_.context_mark.line, lastLine);
    refuse(fmt::format("{} {} from line {}", parser_.problem, parser_.context, line() - distance));
}

} // namespace simfil
