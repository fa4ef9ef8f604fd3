// No one parser reads both what PyYAML reads and all of YAML 1.2. libyaml goes first, and libfyaml
// takes what libyaml refuses or may have misread.

#include "eval/formats/conversion.hpp"
#include "eval/formats/yaml_libfyaml.hpp"
#include "eval/formats/yaml_libyaml.hpp"
#include "eval/formats/yaml_strings.hpp"
#include "eval/formats/yaml_templates.hpp"
#include "eval/formats/yaml_tree.hpp"

namespace simfil {

namespace {

using YamlDocuments = std::vector<ConvertedDocument>;

std::string withLineFeeds(std::string_view text) {
    std::string lines;
    lines.reserve(text.size() + 1);
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (!text.substr(at).starts_with("\r\n")) lines += text[at] == '\r' ? '\n' : text[at];
    }
    // YAML's test suite counts a last line of blanks as ended, which shows in a block scalar.
    const std::size_t lastLine = lines.rfind('\n') + 1;
    if (lastLine < lines.size() && lines.find_first_not_of(" \t", lastLine) == std::string::npos)
        lines += '\n';
    return lines;
}

/// Files that were joined keep their byte order marks, on either side of the `---` between them.
std::string withoutByteOrderMarks(std::string text) {
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    if (text.find(mark) == std::string::npos) return text;
    std::string kept;
    bool isBeforeContent = true;
    for (std::string_view rest = text; !rest.empty();) {
        const std::size_t sizeBefore = rest.size();
        std::string_view line = takeYamlLine(rest);
        const bool isEnded = sizeBefore - rest.size() > line.size();
        const bool hasMark = line.starts_with(mark);
        if (hasMark) line.remove_prefix(mark.size());
        const bool isMarker = startsWithYamlMarker(line);
        const bool hasContent = !line.starts_with('%') &&
                                !withoutLeadingYamlComments(line.substr(isMarker ? 3 : 0)).empty();
        if (hasMark && hasContent && !isMarker && !isBeforeContent) kept += mark;
        kept.append(line).append(isEnded ? "\n" : "");
        isBeforeContent = (isBeforeContent || isMarker) && !hasContent;
    }
    return kept;
}

/// Both parsers compare each %TAG directive, and each tag, with all directives of the document.
void checkTagDirectives(std::string_view text, std::size_t line) {
    constexpr std::size_t mostDirectives = 100;
    for (std::size_t count = 0; !text.empty(); ++line) {
        const std::string_view taken = takeYamlLine(text);
        if (startsWithYamlMarker(taken)) count = 0;
        if (taken.starts_with("%TAG") && ++count > mostDirectives)
            refuseYaml(fmt::format("a document has more than {} %TAG lines", mostDirectives), line);
    }
}

/// Why and where a parser stopped, which may be at a limit.
struct YamlRefusal {
    Error error;
    std::size_t line;
    std::size_t soundLines;
};

/// What one parser made of a text, or why it refused.
struct YamlAttempt {
    YamlDocuments documents;
    std::optional<YamlRefusal> refusal;
};

YamlAttempt attemptYaml(YamlEvents& events, std::size_t memory, std::size_t sourceSize) {
    try {
        return {convertYamlEvents(events, memory, sourceSize), std::nullopt};
    } catch (const Error& refusal) {
        if (refusal.fault() == Fault::Interrupt) throw;
        return {{}, YamlRefusal{refusal, events.line(), events.soundLines()}};
    }
}

YamlDocuments convertWithEitherParser(const Session& session, std::string_view text,
                                      std::size_t firstLine) {
    const auto memory = static_cast<std::size_t>(session.limits().memory);
    LibyamlEvents libyaml(session, text, firstLine);
    YamlAttempt first = attemptYaml(libyaml, memory, text.size());
    YamlAttempt second;
    const bool wantsSecond = first.refusal ? first.refusal->error.fault() == Fault::Document
                                           : libyaml.mayDifferInYaml12();
    if (wantsSecond && LibfyamlEvents::canAfford(text, memory)) {
        LibfyamlEvents libfyaml(session, text, firstLine);
        second = attemptYaml(libfyaml, memory, text.size());
        if (!second.refusal) return std::move(second.documents);
    }
    if (!first.refusal) return std::move(first.documents);

    // The parser that got further knows better what is wrong.
    const YamlRefusal& further = second.refusal && second.refusal->line > first.refusal->line
                                     ? *second.refusal
                                     : *first.refusal;
    if (const auto action = findTemplateLine(text, further.soundLines, further.line - firstLine);
        action && further.error.fault() == Fault::Document)
        throw YamlTemplateAction{firstLine + *action};
    throw Error(further.error);
}

} // namespace

std::vector<ConvertedDocument> yamlAsJson(Session& session, std::string_view text,
                                          std::size_t firstLine) {
    // Reading takes about this much memory for each byte.
    constexpr std::size_t memoryFactor = 32;
    const auto memory = static_cast<std::size_t>(session.limits().memory);
    if (text.size() > memory / memoryFactor) failMemoryLimit(memory);
    requirePlainText("YAML", text, firstLine);
    const std::string lines = withoutByteOrderMarks(withLineFeeds(text));
    checkTagDirectives(lines, firstLine);
    try {
        return convertWithEitherParser(session, lines, firstLine);
    } catch (const YamlTemplateAction& action) {
        refuseYaml("the file is a template, and must be rendered to fill in its {{ .. }}",
                   action.line);
    }
}

std::string describeYamlLibraries() {
    return fmt::format("libyaml: {}\nlibfyaml: {}", yaml_get_version_string(),
                       fy_library_version());
}

} // namespace simfil
