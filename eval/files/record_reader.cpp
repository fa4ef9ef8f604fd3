#include "eval/files/record_reader.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/documents/input.hpp"
#include "eval/files/detection.hpp"
#include "eval/files/outline.hpp"
#include "eval/formats/yaml_strings.hpp"
#include "eval/operations/shape_context.hpp"
#include "parser/utf8.hpp"

namespace simfil {

namespace {

/// No content of a document may start a line so.
bool isYamlMarker(std::string_view line, std::string_view marker) {
    return line.starts_with(marker) && startsWithYamlMarker(line);
}

System systemOfCollection(Session& session, std::string_view json) {
    Workspace workspace(session);
    const auto input = std::make_unique<Input>(session, false);
    return input->check(json) ? System()
                              : systemNamedIn(workspace.context, input->root(workspace.context));
}

} // namespace

void RecordReader::readToEnd() {
    while (text_.has(text_.held().size())) {
    }
}

FileFormat RecordReader::chooseFormat() {
    using enum FileFormat;
    std::optional<FileFormat> format = options_.format;
    if (!format && (namedFormat_ == Yaml || namedFormat_ == Toml) && !startsAsJson(text_))
        format = namedFormat_;
    if (format && !isAllJson(*format)) return *format;
    text_.advance(skipBlanks(text_, 0));
    return format ? *format : detectJsonFormat(text_, options_.lookahead, namedFormat_ == Log);
}

bool RecordReader::next(Batch& batch) {
    using enum FileFormat;
    if (!format_) {
        format_ = chooseFormat();
        if (format_ == Array || format_ == FeatureCollection) openArray();
    }
    if (isFinished_) return false;
    batch.format = *format_;
    batch.firstLine = text_.lineAt(0);
    batch.source = text_.position();
    if (format_ == Lines || format_ == Log) {
        batch.size = text_.takeLines(batch.buffer, options_.batchSize);
        batch.buffer.resize(std::max(batch.buffer.size(), batch.size + Batch::padding));
        batch.buffer[batch.size] = '\n';
        isFinished_ = batch.size == 0;
    } else if (format_ == Yaml) {
        cutYamlDocument(batch);
    } else if (format_ == Toml) {
        readToEnd();
        batch.size = batch.append(text_.held(), 1).size;
        isFinished_ = true;
    } else {
        // A pipe may keep us waiting for the next record, so a batch ends with what has come.
        for (bool hasMore = true; hasMore;
             hasMore = !isFinished_ && batch.size < options_.batchSize && text_.held().size() > 2) {
            batch.lineBreak = text_.lineBreak();
            format_ == Sequence ? cutSequenceText(batch) : cutValue(batch);
        }
    }
    batch.lineBreak = text_.lineBreak();
    return true;
}

void RecordReader::cutYamlDocument(Batch& batch) {
    std::size_t end = 0;
    for (bool hasContent = false; text_.has(end);) {
        const std::size_t lineEnd = text_.findLineEnd(end);
        const std::string_view line = text_.held().substr(end, lineEnd - end);
        if (hasContent && isYamlMarker(line, "---")) break;
        end = lineEnd + 1;
        if (isYamlMarker(line, "...")) break;
        const std::string_view content = trimAsciiSpace(line);
        hasContent = hasContent || (!content.empty() && content[0] != '#' && line[0] != '%');
    }
    batch.size = batch.append(text_.held().substr(0, end), batch.firstLine).size;
    text_.advance(end);
    isFinished_ = end == 0;
}

void RecordReader::cutSequenceText(Batch& batch) {
    isFinished_ = !text_.has(0);
    const std::size_t end = text_.find('\x1E', 0);
    const std::string_view content = trimAsciiSpace(text_.held().substr(0, end));
    if (!isBlank(content)) {
        const auto start = static_cast<std::size_t>(content.data() - text_.held().data());
        batch.pieces.emplace_back(batch.append(content, text_.lineAt(start))).source =
            text_.position() + start;
    }
    text_.advance(end + 1);
}

void RecordReader::openArray() {
    const bool isPlain = format_ == FileFormat::Array;
    const std::optional<std::size_t> bracket =
        isPlain ? (text_.has(0) && text_[0] == '[' ? std::optional<std::size_t>(0) : std::nullopt)
                : findFeatures(text_, options_.lookahead);
    if (!bracket)
        fail<Fault::Document>("what starts at line {} is no {}", text_.lineAt(0),
                              isPlain ? "array" : "FeatureCollection");
    opening_ = text_.held().substr(0, *bracket + 1);
    const std::string closed = opening_ + (isPlain ? "]" : "]}");
    std::string ignored;
    if (const auto fault = rewriteAsStrictJson(text_.session(), closed, ignored))
        refuseRecord(*fault, closed, text_.lineAt(0), text_.lineBreak());
    if (const System system = isPlain ? System() : systemOfCollection(text_.session(), closed);
        system.isProjected())
        featureStart_ = fmt::format(R"({{"crs":"{}",)", system.name());
    text_.advance(*bracket + 1);
}

/// Of the record at offset 0. An empty object has no use for one.
bool RecordReader::lacksOwnSystem(std::string_view record) {
    return record[0] == '{' && record.find(':') != std::string_view::npos &&
           (record.find("crs") == std::string_view::npos ||
            !hasMember(text_, "crs", record.size()));
}

void RecordReader::cutValue(Batch& batch) {
    const bool isInArray = !opening_.empty();
    const auto refuse = [&](const char* cause) {
        refuseRecord({cause}, text_.held(), text_.lineAt(0), text_.lineBreak());
    };
    text_.advance(skipBlanks(text_, 0));
    if (previous_ != 0 && (isInArray || previous_ == '{' || previous_ == '[') && text_.has(0) &&
        text_[0] == ',') {
        text_.advance(skipBlanks(text_, 1));
    } else if (previous_ != 0 && isInArray && text_.has(0) && text_[0] != ']') {
        refuse("expected ',' or ']'");
    }
    if (!text_.has(0)) {
        if (isInArray)
            fail<Fault::Document>("the file is cut off at line {}, inside its array of records",
                                  text_.lineAt(0));
        isFinished_ = true;
        return;
    }
    if (isInArray && text_[0] == ']') return closeArray();
    if (previous_ != 0 && format_ == FileFormat::Document)
        refuse("text follows the end of the document");

    const std::size_t end = skipValue(text_, 0);
    const std::string_view content = text_.held().substr(0, end);
    // What never ends has swallowed all records after it, whether or not a query wants it.
    if (end == TextWindow::npos || text_[0] == '/') {
        std::string ignored;
        refuseRecord(rewriteAsStrictJson(text_.session(), text_.held(), ignored)
                         .value_or(JsonFault{"the text is cut off"}),
                     text_.held(), text_.lineAt(0), text_.lineBreak());
    }
    previous_ = text_[0] == 0 ? ' ' : text_[0];
    const bool gainsSystem = !featureStart_.empty() && lacksOwnSystem(content);
    // Looking for a member may have moved what is held.
    const std::string_view record = text_.held().substr(0, end);
    batch.pieces.push_back(
        gainsSystem ? batch.append(featureStart_ + std::string(record.substr(1)), text_.lineAt(0))
                    : batch.append(record, text_.lineAt(0)));
    batch.pieces.back().source = text_.position();
    batch.pieces.back().added = batch.pieces.back().size - record.size();
    text_.advance(content.size());
}

void RecordReader::closeArray() {
    isFinished_ = true;
    readToEnd();
    std::string ignored;
    auto fault =
        rewriteAsStrictJson(text_.session(), opening_ + std::string(text_.held()), ignored);
    if (!fault) return;
    fault->offset -= std::min(fault->offset, opening_.size());
    if (fault->kind == JsonFault::Kind::SecondDocument) {
        fault->cause = "a second document follows one that is too large to be a record; put each "
                       "in a file of its own";
    }
    refuseRecord(*fault, text_.held(), text_.lineAt(0), text_.lineBreak());
}

void refuseRecord(const JsonFault& fault, std::string_view text, std::int64_t firstLine,
                  char lineBreak) {
    const std::string_view before = text.substr(0, fault.offset);
    const std::string_view next = text.substr(before.size());
    // A record can be cut short at a bad byte, which is then the cause.
    const bool isBadByte = !next.empty() && decodeUtf8(next).size == 0 &&
                           std::ranges::any_of(next.substr(0, 4), isAscii);
    fail<Fault::Document>("malformed JSON: {}, at line {} near '{}'",
                          isBadByte ? badByteMessage(next[0]) : fault.cause,
                          firstLine + static_cast<std::int64_t>(countByte(before, lineBreak)),
                          excerptAround(text, before.size()));
}

} // namespace simfil
