#include "eval/files/detection.hpp"

#include "eval/files/log_entries.hpp"
#include "eval/files/value_ends.hpp"
#include "eval/formats/conversion.hpp"
#include "eval/json/tolerant_json.hpp"
#include "text/utf8.hpp"

#include <algorithm>

namespace simfil {

namespace {

constexpr std::size_t longestSample = std::size_t{1} << 20;

std::optional<JsonFault> faultIn(const TextWindow& text, std::string_view sample) {
    std::string ignored;
    return rewriteAsStrictJson(text.session(), sample, ignored);
}

/// Tells whether the sample is JSON values, of which the last may be cut off if that is allowed.
bool isJsonValues(const TextWindow& text, std::string_view sample, bool mayBeCutOff) {
    constexpr int mostValues = 20;
    for (int count = 0; count < mostValues; ++count) {
        const std::optional<JsonFault> fault = faultIn(text, sample);
        if (!fault) return true;
        if (fault->kind == JsonFault::Kind::CutOff) return mayBeCutOff;
        const std::string_view before = trimAsciiSpace(sample.substr(0, fault->offset));
        const std::string_view rest = sample.substr(std::min(fault->offset, sample.size()));
        // This is a list of records without its brackets.
        if (rest.starts_with(',') && (before.ends_with(']') || before.ends_with('}')) &&
            !faultIn(text, before)) {
            sample = rest.substr(1);
            if (isBlank(sample)) return true;
            continue;
        }
        if (fault->kind == JsonFault::Kind::Malformed) return false;
        // Dates, and YAML's doubled quotes, are no values that follow each other.
        if (!rest.starts_with('{') && !rest.starts_with('[') &&
            std::string_view(" \t\r\n]}").find(sample[fault->offset - 1]) == std::string_view::npos)
            return false;
        sample = rest;
    }
    return true;
}

std::string lineAtOffset(TextWindow& text, std::size_t begin) {
    const std::size_t end = text.findLineEnd(begin, longestSample);
    return std::string(text.held().substr(std::min(begin, text.held().size()), end - begin));
}

/// Damaged JSON must stay an error, and not pass for a log.
bool mayStartJson(const TextWindow& text, std::string_view line) {
    const std::string_view inside = trimAsciiSpace(line.substr(1));
    const bool opensRecords = line[0] == '[' && inside.find_first_of("{[\"") == 0;
    return line[0] == '{' || opensRecords || isJsonValues(text, line, true);
}

/// Gives the record of the entry that starts in that line; empty if there is none. The view lasts
/// until more is read. `allowance` is how many bytes of later lines may still be looked at.
std::string_view recordOfLine(TextWindow& text, std::size_t begin, std::size_t end,
                              std::size_t& allowance) {
    for (;;) {
        const std::string_view lines = text.held().substr(begin, end + 1 - begin);
        const LogEntry entry = LogScanner(lines, text.lineBreak()).entryAt(0);
        if (!entry.isOpen || lines.size() > allowance) return entry.object;
        allowance -= lines.size();
        // While it is short, a line at a time, so that a pipe is not waited for in vain.
        const std::size_t next = end + 1 + (lines.size() > 1024 ? lines.size() : 0);
        const std::size_t held = (static_cast<void>(text.has(next)), text.held().size());
        if (held <= end + 1)
            return LogScanner(text.held().substr(begin), text.lineBreak()).entryAt(0).object;
        end = text.findLineEnd(std::min(next, held), next + longestSample);
        if (end == TextWindow::npos) return {};
    }
}

/// Indented lines do not count, as they may be the inside of a document.
bool hasLineWithRecord(TextWindow& text, std::size_t limit, bool needsMember) {
    std::size_t allowance = 4 * longestSample;
    for (std::size_t begin = 0; begin < limit && text.has(begin);) {
        const std::size_t end = text.findLineEnd(begin, limit);
        if (end == TextWindow::npos) break;
        const std::string_view object =
            isAsciiSpace(text[begin]) ? "" : recordOfLine(text, begin, end, allowance);
        if (!object.empty() && (!needsMember || object.find(':') != TextWindow::npos) &&
            !faultIn(text, object))
            return true;
        begin = end + 1;
    }
    return false;
}

/// Tells whether all that a long sample shows is JSON values.
bool isNothingButJson(TextWindow& text) {
    for (std::size_t at = 0; at < longestSample && text.has(at);) {
        const std::size_t end = skipValue(text, at, at + longestSample);
        if (end == TextWindow::npos) {
            if (!text.has(at + longestSample)) return false;
            const std::string_view start = text.held().substr(at, longestSample);
            return isJsonValues(text, start.substr(0, start.find_last_of(",\n")), true);
        }
        const std::string_view value = text.held().substr(at, end - at);
        const bool isPlainLine =
            value.starts_with("{\"") && value.find(text.lineBreak()) == TextWindow::npos;
        if (!isPlainLine && faultIn(text, value)) return false;
        const bool isObject = value[0] == '{';
        at = skipBlanks(text, end, at + longestSample);
        // A time in seconds, or a number in brackets, is a log's prefix.
        const bool isInSameLine =
            text.held().substr(end, at - end).find(text.lineBreak()) == TextWindow::npos;
        if (!isObject && isInSameLine && text.has(at) && text[at] == '{') return false;
        if (text.has(at) && text[at] == ',') at = skipBlanks(text, at + 1, at + longestSample);
    }
    return true;
}

bool looksLikeCsv(TextWindow& text, std::string_view first) {
    const auto fieldsOf = [](std::string_view line, char separator) {
        bool isQuoted = false;
        return std::ranges::count_if(line, [&](char c) {
            return (isQuoted = isQuoted != (c == '"'), !isQuoted && c == separator);
        });
    };
    const std::string second =
        text.has(first.size() + 1) ? lineAtOffset(text, first.size() + 1) : std::string(first);
    return std::ranges::any_of(std::string_view(",;\t"), [&](char separator) {
        return fieldsOf(first, separator) > 0 &&
               fieldsOf(first, separator) == fieldsOf(second, separator);
    });
}

bool looksLikeLog(TextWindow& text, std::size_t lookahead) {
    const std::string first = lineAtOffset(text, 0);
    if (first.empty() || mayStartJson(text, first)) return false;
    if (first[0] == '<' && !isDigit(first[1])) {
        fail<Fault::Document>("it is XML from line {} on; convert it to JSON first, as with xq, or "
                              "with ogr2ogr for GML, KML and GPX",
                              text.lineAt(0));
    }
    if (hasLineWithRecord(text, lookahead, false)) return true;
    if (first[0] != '[' && looksLikeCsv(text, first))
        fail<Fault::Document, Remedy::ImportAsTable>("it is CSV from line {} on", text.lineAt(0));
    return false;
}

} // namespace

bool startsAsJson(TextWindow& text) {
    const bool goesOn = text.has(longestSample);
    std::string_view sample = text.held();
    if (goesOn) sample = sample.substr(0, sample.find_last_of(",\n", longestSample));
    return !isBlank(sample) && isJsonValues(text, sample, goesOn);
}

bool provesToBeYaml(TextWindow& text, std::size_t lookahead) {
    const std::size_t start = skipBlanks(text, 0, lookahead);
    // Damaged JSON is often sound YAML, and must stay an error.
    if (!text.has(start) || std::string_view("{[<\x1E").find(text[start]) != TextWindow::npos ||
        isJsonValues(text, lineAtOffset(text, start), true) ||
        hasLineWithRecord(text, lookahead, true))
        return false;
    for (std::size_t begin = 0; text.has(begin);) {
        const std::size_t end = endOfYamlDocument(text, begin, 2 * lookahead);
        if (end == TextWindow::npos) break;
        try {
            const auto documents =
                yamlAsJson(text.session(), text.held().substr(begin, end - begin));
            if (!documents.empty())
                return documents[0].json[0] == '{' || documents[0].json[0] == '[';
        } catch (const Error& error) {
            if (error.fault() == Fault::Interrupt) throw;
            break;
        }
        begin = end;
    }
    return false;
}

DetectedFormat detectJsonFormat(TextWindow& text, const ReadOptions& options, bool isNamedLog) {
    using enum FileFormat;
    constexpr std::size_t npos = TextWindow::npos;
    const std::size_t lookahead = options.lookahead;
    if (!text.has(0)) return {Document};
    // Strict JSON cannot hold the separator, so it also marks a sequence whose start was cut off.
    if (text[0] == '\x1E' || text.held().substr(0, lookahead).find("\n\x1E") != npos)
        return {Sequence};
    if (isNamedLog && !isNothingButJson(text)) return {Log, true};
    if (looksLikeLines(text, lookahead)) return {Lines, isNamedLog};
    if (!isNamedLog && text[0] != '{' && looksLikeLog(text, lookahead)) return {Log, true};
    if (const std::size_t end = skipValue(text, 0, lookahead);
        end != npos && text.has(skipBlanks(text, end)))
        return {Concatenated, isNamedLog && text[0] == '{' && text.has(longestSample)};
    if (text[0] == '[') return {Array};
    if (options.records) return {Document};
    if (findFeatures(text, lookahead)) return {FeatureCollection};
    const std::size_t whole = skipValue(text, 0);
    if (whole == npos || !text.has(skipBlanks(text, whole))) return {Document};
    // The first record was too long to look past before.
    return {text.lineAt(whole) == text.lineAt(0) ? Lines : Concatenated, isNamedLog};
}

} // namespace simfil
