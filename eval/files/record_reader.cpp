#include "eval/files/record_reader.hpp"

#include "eval/files/outline.hpp"

#include <utility>

namespace simfil {
namespace {

constexpr char recordSeparator = '\x1E';

} // namespace

std::string_view RecordReader::formatName() const {
    constexpr auto names = std::to_array<std::string_view>(
        {"", "featurecollection", "array", "jsonl", "json-seq", "document", "concatenated"});
    return names[static_cast<std::size_t>(format_)];
}

bool RecordReader::next(Record& record) {
    if (format_ == Format::Unknown) detectFormat();
    if (isFinished_) return false;
    const bool followsRecord = delivered_ > 0;
    const bool followsContainer = followsRecord && (text_[0] == '{' || text_[0] == '[');
    text_.advance(std::exchange(delivered_, 0));
    if (format_ == Format::Lines || format_ == Format::Sequence) return nextFramed(record);

    text_.advance(skipBlanks(text_, 0));
    const bool isInArray = format_ == Format::FeatureCollection || format_ == Format::Array;
    if (followsRecord && (isInArray || followsContainer) && text_.has(0) && text_[0] == ',') {
        text_.advance(skipBlanks(text_, 1));
    } else if (followsRecord && isInArray && text_.has(0) && text_[0] != ']') {
        refuse({"expected ',' or ']'"}, text_.held(), text_.lineAt(0));
    }
    return isInArray ? nextElement(record) : nextDocument(record);
}

void RecordReader::detectFormat() {
    text_.advance(skipBlanks(text_, 0));
    format_ = Format::Document;
    if (!text_.has(0)) return;
    // Strict JSON cannot hold the separator, so it also marks a sequence whose start was cut off.
    if (text_[0] == recordSeparator ||
        text_.held().substr(0, lookahead_).find("\n\x1E") != TextWindow::npos) {
        format_ = Format::Sequence;
    } else if (looksLikeLines(text_, lookahead_)) {
        format_ = Format::Lines;
    } else if (const std::size_t end = skipValue(text_, 0, lookahead_);
               end != TextWindow::npos && text_.has(skipBlanks(text_, end))) {
        format_ = Format::Concatenated;
    } else if (text_[0] == '[') {
        openArray(Format::Array, 0);
    } else if (const auto features = findFeatures(text_, lookahead_)) {
        openArray(Format::FeatureCollection, *features);
    } else if (const std::size_t whole = skipValue(text_, 0);
               whole != TextWindow::npos && text_.has(skipBlanks(text_, whole))) {
        // A first record too long to look past before.
        format_ = text_.lineAt(whole) == text_.lineAt(0) ? Format::Lines : Format::Concatenated;
    }
}

void RecordReader::openArray(Format format, std::size_t bracket) {
    format_ = format;
    opening_ = text_.held().substr(0, bracket + 1);
    const std::string closed = opening_ + (format == Format::Array ? "]" : "]}");
    if (const auto fault = checker_.check(closed)) refuse(*fault, closed, text_.lineAt(0));
    text_.advance(bracket + 1);
}

bool RecordReader::nextFramed(Record& record) {
    for (; text_.has(0); text_.advance(std::exchange(delivered_, 0))) {
        const std::size_t end =
            format_ == Format::Lines ? text_.findLineEnd(0) : text_.find(recordSeparator, 0);
        delivered_ = end + 1;
        const std::string_view content = trimAsciiSpace(text_.held().substr(0, end));
        if (isBlank(content)) continue;
        record = {content,
                  text_.lineAt(static_cast<std::size_t>(content.data() - text_.held().data())),
                  !checker_.check(content) && checker_.isStrictText()};
        return true;
    }
    return false;
}

bool RecordReader::nextElement(Record& record) {
    if (!text_.has(0)) {
        fail<Fault::Document>("the file is cut off at line {}, inside its array of records",
                              text_.lineAt(0));
    }
    if (text_[0] == ']') {
        closeArray();
    } else {
        takeValue(record);
    }
    return !isFinished_;
}

bool RecordReader::nextDocument(Record& record) {
    if (!text_.has(0)) return false;
    takeValue(record);
    return true;
}

void RecordReader::takeValue(Record& record) {
    const std::size_t end = skipValue(text_, 0);
    const std::string_view content = text_.held().substr(0, end);
    if (const auto fault = checker_.check(content)) refuse(*fault, text_.held(), text_.lineAt(0));
    record = {content, text_.lineAt(0), checker_.isStrictText()};
    delivered_ = content.size();
}

void RecordReader::closeArray() {
    isFinished_ = true;
    while (text_.has(text_.held().size())) {
    }
    auto fault = checker_.check(opening_ + std::string(text_.held()));
    if (!fault) return;
    fault->offset -= std::min(fault->offset, opening_.size());
    if (fault->kind == JsonFault::Kind::SecondDocument) {
        fault->cause = "a second document follows one that is too large to be a record; put each "
                       "in a file of its own";
    }
    refuse(*fault, text_.held(), text_.lineAt(0));
}

void RecordReader::refuse(const JsonFault& fault, std::string_view text,
                          std::size_t firstLine) const {
    const std::string_view before = text.substr(0, fault.offset);
    // A record can be cut short at a bad byte, which is then the cause.
    const std::string_view next = text.substr(before.size());
    const bool isBadByte = !next.empty() && decodeUtf8(next).size == 0 &&
                           std::ranges::any_of(next.substr(0, 4), isAscii);
    fail<Fault::Document>(
        "malformed JSON: {}, at line {} near '{}'",
        isBadByte ? badByteMessage(next[0]) : fault.cause,
        firstLine + static_cast<std::size_t>(std::ranges::count(before, text_.lineBreak())),
        excerptAround(text, before.size()));
}

} // namespace simfil
