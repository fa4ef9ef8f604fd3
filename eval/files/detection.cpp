#include "eval/files/detection.hpp"

#include "eval/files/lines.hpp"
#include "eval/files/outline.hpp"
#include "eval/json/tolerant_json.hpp"
#include "parser/utf8.hpp"

#include <algorithm>

namespace simfil {

namespace {

constexpr std::size_t longestSample = std::size_t{1} << 20;

std::optional<JsonFault> faultIn(const TextWindow& text, std::string_view sample) {
    std::string ignored;
    return rewriteAsStrictJson(text.session(), sample, ignored);
}

/// Whether the sample is JSON values, of which the last may be cut off if that is allowed.
bool isJsonValues(const TextWindow& text, std::string_view sample, bool mayBeCutOff) {
    constexpr int mostValues = 20;
    for (int count = 0; count < mostValues; ++count) {
        const std::optional<JsonFault> fault = faultIn(text, sample);
        if (!fault) return true;
        if (fault->kind == JsonFault::Kind::CutOff) return mayBeCutOff;
        const std::string_view before = trimAsciiSpace(sample.substr(0, fault->offset));
        const std::string_view rest = sample.substr(std::min(fault->offset, sample.size()));
        // A list of records without its brackets.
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

bool hasLineThatEndsInObject(TextWindow& text, std::size_t limit) {
    for (std::size_t begin = 0; begin < limit && text.has(begin);) {
        const std::size_t end = text.findLineEnd(begin, limit);
        const std::string_view line = text.held().substr(begin, end - begin);
        const std::string_view object = objectAtEnd(line);
        if (!object.empty() && !isAsciiSpace(line[0]) && !faultIn(text, object)) return true;
        if (end == TextWindow::npos) break;
        begin = end + 1;
    }
    return false;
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

bool looksLikeLog(TextWindow& text, std::size_t lookahead, bool isNamedLog) {
    const std::string first = lineAtOffset(text, 0);
    if (first.empty() || mayStartJson(text, first)) return false;
    if (first[0] == '<' && !isDigit(first[1]) && !isNamedLog) {
        fail<Fault::Document>("it is XML from line {} on; convert it to JSON first, as with xq, or "
                              "with ogr2ogr for GML, KML and GPX",
                              text.lineAt(0));
    }
    if (isNamedLog || hasLineThatEndsInObject(text, lookahead)) return true;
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

FileFormat detectJsonFormat(TextWindow& text, std::size_t lookahead, bool isNamedLog) {
    using enum FileFormat;
    constexpr std::size_t npos = TextWindow::npos;
    if (!text.has(0)) return Document;
    // Strict JSON cannot hold the separator, so it also marks a sequence whose start was cut off.
    if (text[0] == '\x1E' || text.held().substr(0, lookahead).find("\n\x1E") != npos)
        return Sequence;
    if (looksLikeLines(text, lookahead)) return Lines;
    if (text[0] != '{' && looksLikeLog(text, lookahead, isNamedLog)) return Log;
    if (const std::size_t end = skipValue(text, 0, lookahead);
        end != npos && text.has(skipBlanks(text, end)))
        return Concatenated;
    if (text[0] == '[') return Array;
    if (findFeatures(text, lookahead)) return FeatureCollection;
    const std::size_t whole = skipValue(text, 0);
    if (whole == npos || !text.has(skipBlanks(text, whole))) return Document;
    // A first record too long to look past before.
    return text.lineAt(whole) == text.lineAt(0) ? Lines : Concatenated;
}

} // namespace simfil
